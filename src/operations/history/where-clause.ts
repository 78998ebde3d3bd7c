import { firstIdAt } from '../../core/ids/id.js';
import type { Scan } from '../../infrastructure/http/page.js';

/** A WHERE clause, built from the filters that were given. Values travel as parameters, never in the text. */
export class WhereClause {
  readonly values: unknown[] = [];
  private readonly clauses: string[];

  /** `owner` compares a column with `$1`: the tenant or the subscription. The other values start at `$2`. */
  constructor(owner: string) {
    this.clauses = [owner];
  }

  get sql(): string {
    return this.clauses.join(' AND ');
  }

  /** The placeholder of a value. */
  parameter(value: unknown): string {
    return `$${this.values.push(value) + 1}`;
  }

  add(clause: string): this {
    this.clauses.push(`(${clause})`);
    return this;
  }

  /** Adds nothing for a filter that was not given. */
  compare(column: string, operator: '=' | '<' | '<=' | '>' | '>=', value: unknown): this {
    return value === undefined ? this : this.add(`${column} ${operator} ${this.parameter(value)}`);
  }

  /** Only the rows past the start of a page. */
  past(column: string, { comparison, from }: Scan): this {
    return this.compare(column, comparison, from);
  }

  among(column: string, values: readonly string[]): this {
    return this.add(`${column} = ANY(${this.parameter(values)})`);
  }

  /** As a range of ids, which lets PostgreSQL leave out whole partitions. */
  receivedWithin(eventIdColumn: string, { since, until }: { since?: number; until?: number }): this {
    if (since !== undefined) this.compare(eventIdColumn, '>=', firstIdAt('evt', since));
    if (until !== undefined) this.compare(eventIdColumn, '<', firstIdAt('evt', until));
    return this;
  }
}
