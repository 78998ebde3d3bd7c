// For a queue on a small machine: many short commits, and tables whose rows are deleted soon after they are written.
const TUNING: Readonly<Record<string, string>> = {
  // An accepted event survives a power cut.
  fsync: 'on',
  synchronous_commit: 'on',

  // Nothing replicates from this server. Rare checkpoints mean that fewer whole pages are written to the log.
  wal_level: 'minimal',
  max_wal_senders: '0',
  checkpoint_timeout: '15min',
  max_wal_size: '2GB',

  // Holds the pending deliveries and the newest pages of each index. It takes memory only as it fills.
  shared_buffers: '256MB',
  // A query that spans a long retention period locks every partition and its indexes.
  max_locks_per_transaction: '256',

  // Every finished delivery leaves a dead row in the path of the next read.
  autovacuum_naptime: '5s',
  autovacuum_vacuum_cost_limit: '2000',

  // Statements are short and use indexes on an SSD. Compiling or splitting them costs more than it saves.
  random_page_cost: '1.1',
  jit: 'off',
  max_parallel_workers_per_gather: '0',
  // Reading in the backend itself spares three idle processes.
  io_method: 'sync',

  timezone: 'UTC',
  log_timezone: 'UTC',
  // The log stays small, and holds no statement or row: those may hold payloads.
  log_checkpoints: 'off',
  log_min_error_statement: 'panic',
  log_error_verbosity: 'terse',
};

/** The text of postgresql.conf. */
export function postgresqlConf(overrides: Record<string, string>): string {
  const lines = Object.entries({ ...TUNING, ...overrides }).map(
    ([name, value]) => `${name} = '${value.replace(/['\\]/g, '$&$&')}'`,
  );
  return ['# Hooklane rewrites this file at every start. Put your own in postgresql.auto.conf.', ...lines, ''].join(
    '\n',
  );
}
