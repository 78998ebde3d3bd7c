// The libraries are told apart by their methods, so that the SDK imports none of them.

/** Whatever runs SQL with `$1` parameters as `pg`'s client does, such as TypeORM's entity manager. */
export interface SqlClient {
  query(text: string, values: (string | null)[]): PromiseLike<unknown>;
}

interface PrismaTransaction {
  $executeRawUnsafe(text: string, ...values: (string | null)[]): PromiseLike<unknown>;
}

interface KnexTransaction {
  raw(text: string, values: (string | null)[]): PromiseLike<unknown>;
}

interface DrizzleTransaction {
  $with: unknown;
  execute(query: never): PromiseLike<unknown>;
}

/** A connection of `pg`, or a transaction of TypeORM, Prisma, Knex or Drizzle. */
export type Transaction = SqlClient | PrismaTransaction | KnexTransaction | DrizzleTransaction;

type Run = (text: string, values: (string | null)[]) => PromiseLike<unknown>;

/** The text must name its parameters in order, each once. Values are always bound, never written into the text. */
export function runnerOf(transaction: Transaction): Run {
  // Prisma's client has a member for each model, which may be named `query` or `raw`, so only functions count.
  if (has<PrismaTransaction>(transaction, '$executeRawUnsafe')) {
    return (text, values) => transaction.$executeRawUnsafe(text, ...values);
  }
  if (has<SqlClient>(transaction, 'query')) return (text, values) => transaction.query(text, values);
  if (has<KnexTransaction>(transaction, 'raw')) {
    return (text, values) => transaction.raw(text.replace(/\$\d+/g, '?'), values);
  }
  if (has<DrizzleTransaction>(transaction, '$with')) {
    // Drizzle binds values only for its own `sql` objects. This is all that it asks of one.
    return (sql, params) => transaction.execute({ getSQL: () => ({ toQuery: () => ({ sql, params }) }) } as never);
  }
  throw new TypeError(
    'The first argument must be a connection of pg, a transaction of TypeORM, Prisma, Knex or Drizzle, or an object ' +
      'with query(text, values).',
  );
}

function has<Kind>(transaction: unknown, method: keyof Kind): transaction is Kind {
  return typeof (transaction as Kind | null | undefined)?.[method] === 'function';
}
