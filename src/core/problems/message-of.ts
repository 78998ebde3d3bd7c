export function messageOf(error: unknown): string {
  // A connection to a name with several addresses fails with an AggregateError whose own message is empty.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
