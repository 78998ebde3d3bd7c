// Stands in for Hooklane as the process that owns PostgreSQL, so that tests can signal it and run it as another user.
import pg from 'pg';
import { startEmbeddedPostgres } from '../../../dist/src/infrastructure/embedded-postgres/embedded-postgres.js';

const [dataDir, uid] = process.argv.slice(2);
if (uid) {
  process.setgroups([]);
  process.setgid(Number(uid));
  process.setuid(Number(uid));
}

const postgres = await startEmbeddedPostgres(dataDir, { settings: { fsync: 'off' } });
process.on('SIGINT', async () => {
  const client = new pg.Client(postgres.url);
  await client.connect();
  await client.query('CREATE TABLE written_during_shutdown ()');
  await client.end();
  await postgres.stop();
  process.exit(0);
});
console.log(postgres.url);
process.stdin.resume();
