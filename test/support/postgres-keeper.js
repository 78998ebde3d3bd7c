// Runs the tests' PostgreSQL until its standard input closes, which it does however jest ends.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { startEmbeddedPostgres } from '../../dist/src/infrastructure/embedded-postgres/embedded-postgres.js';

const settings = {
  fsync: 'off',
  full_page_writes: 'off',
  max_connections: '500',
  max_locks_per_transaction: '64',
  shared_buffers: '64MB',
  max_wal_size: '256MB',
  autovacuum_naptime: '1min',
};

const jestEnded = once(process.stdin.resume(), 'close');
process.stdout.on('error', () => {}); // Jest may end before it hears the URL.
const dataDir = mkdtempSync(path.join(tmpdir(), 'hooklane-jest-'));
try {
  const postgres = await startEmbeddedPostgres(dataDir, { port: 0, settings });
  process.stdout.write(`${postgres.url}\n`);
  await jestEnded;
  await postgres.stop();
} finally {
  rmSync(dataDir, { recursive: true, force: true });
}
