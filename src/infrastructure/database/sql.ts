import type { ClientBase, Pool, QueryResultRow } from 'pg';

/** A handwritten statement. Its name makes PostgreSQL plan it once for each connection. */
export interface Statement {
  name: string;
  text: string;
}

/** Runs handwritten SQL, inside a transaction or not. Plain text is planned anew for its values on each run. */
export interface Sql {
  run<Row = unknown>(statement: Statement | string, values?: unknown[]): Promise<Row[]>;
}

export function sqlOn(client: ClientBase | Pool): Sql {
  return {
    async run<Row>(statement: Statement | string, values: unknown[] = []): Promise<Row[]> {
      const query =
        typeof statement === 'string'
          ? { text: statement, values }
          : { name: statement.name, text: statement.text, values };
      const { rows } = await client.query<Row & QueryResultRow>(query);
      return rows;
    },
  };
}

/** SQL for a time given in milliseconds since 1970, which is how the hot path holds times. */
export const fromMs = (expression: string): string => `to_timestamp(${expression} / 1000.0::float8)`;

/** SQL for a time as whole milliseconds since 1970. */
export const toMs = (expression: string): string => `floor(date_part('epoch', ${expression}) * 1000 + 0.001)`;

/** SQL for a row's `written_after`. It is the column's default too, but there it is worked out anew for each row. */
export const SNAPSHOT = '(SELECT hooklane.short_snapshot())';

/** An array parameter of Hooklane's own ids or of numbers. They need none of the escaping on which pg spends its time. */
export const arrayOf = (values: (string | number)[]): string => `{${values.join()}}`;
