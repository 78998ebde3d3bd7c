/** Where PostgreSQL is, which for the embedded server is known only once it has started. */
export class DatabaseAddress {
  constructor(readonly url: string) {}
}
