import pg from 'pg';
import { seconds } from '../../core/time/duration.js';

/** What a connection is for. */
export interface SessionProfile {
  /** The server cancels a statement after this long, and the client gives up a little later. 0 is no limit. */
  statementTimeoutMs: number;
  settings?: Record<string, string>;
}

/** For a first look at a server. It pins nothing, as a pooler could pass the settings on to another application. */
export const UNPINNED: SessionProfile = { statementTimeoutMs: 0 };

/** For migrations and commands, whose statements take as long as the data is large. */
export const MAINTENANCE: SessionProfile = { statementTimeoutMs: 0 };

/** For a transaction that waits for a file or a pipe between its statements. */
export const NO_IDLE_LIMIT = 'SET idle_in_transaction_session_timeout = 0';

// A server, a database, a role or the URL's `options` can change each of these, and the code relies on each.
const PINNED: Record<string, string> = {
  // How values are written and read.
  client_encoding: 'UTF8',
  DateStyle: 'ISO, MDY',
  IntervalStyle: 'postgres',
  TimeZone: 'UTC',
  extra_float_digits: '3',
  bytea_output: 'hex',

  // What a statement means.
  search_path: 'pg_catalog',
  standard_conforming_strings: 'on',
  array_nulls: 'on',
  transform_null_equals: 'off',
  quote_all_identifiers: 'off',
  gin_fuzzy_search_limit: '0',
  default_transaction_isolation: 'read committed',
  // As a replica, the server would skip foreign keys and their cascades.
  session_replication_role: 'origin',
  exit_on_error: 'off',

  // Without these a look-up reads a whole table, or every day's partition.
  enable_indexscan: 'on',
  enable_indexonlyscan: 'on',
  enable_nestloop: 'on',
  enable_partition_pruning: 'on',

  // Listeners are idle for long, and a large publish is one long transaction of short statements.
  idle_session_timeout: '0',
  transaction_timeout: '0',
  lock_timeout: '0',
  // A frozen process must lose its locks sooner than its lease, or they would hold up the takeover.
  idle_in_transaction_session_timeout: String(seconds(10)),
  // The session of a machine that has vanished ends within 25 s, and not after two hours.
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '3',
};

// A 202 promises a durable commit, even where the server's default has been relaxed.
const DURABLE_COMMITS = `SELECT set_config('synchronous_commit', 'on', false)
  WHERE current_setting('synchronous_commit') = 'off'`;

// A statement whose client has closed the connection is stopped before it commits. A server on Windows cannot do this.
const STOP_WHEN_CLOSED = `SELECT set_config('client_connection_check_interval', '250', false)
  WHERE version() ~* 'linux|darwin|bsd'`;

/**
 * The statements that make a new session what the code expects. They are not start-up parameters, which poolers refuse.
 * A setting that is right already may need a superuser, and one that the server lacks reads as NULL: both are left out.
 */
export function pinSettings({ statementTimeoutMs, settings }: SessionProfile): string {
  const rows = Object.entries({ ...PINNED, statement_timeout: String(statementTimeoutMs), ...settings }).map(
    (row) => `(${row.map(pg.escapeLiteral).join(', ')})`,
  );
  return `
    SET search_path = pg_catalog;
    SELECT set_config(name, value, false) FROM (VALUES ${rows.join(', ')}) AS pinned (name, value)
    WHERE current_setting(name, true) <> value;
    ${DURABLE_COMMITS}; ${STOP_WHEN_CLOSED}`;
}
