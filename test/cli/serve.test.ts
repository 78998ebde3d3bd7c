import pg from 'pg';
import { createDatabase, queryOnce } from '../support/postgres.js';
import { ADMIN_KEY } from '../support/server.js';
import { atEnd } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { Cli } from './command.js';

async function onEmptyDatabase(): Promise<{ url: string; cli: Cli }> {
  const database = await createDatabase();
  atEnd(() => database.drop());
  const cli = new Cli({
    HOOKLANE_DATABASE_URL: database.url,
    HOOKLANE_ADMIN_KEY: ADMIN_KEY,
    HOOKLANE_ENCRYPTION_KEY: Buffer.alloc(32, 7).toString('base64'),
    HOOKLANE_PORT: '0',
  });
  return { url: database.url, cli };
}

test("a signal ends a server that waits for another's migration", async () => {
  const { url, cli } = await onEmptyDatabase();
  const holder = new pg.Client(url);
  await holder.connect();
  try {
    await holder.query(`SELECT pg_advisory_lock(hashtext('hooklane.migrate'))`);
    const server = cli.start('serve');
    const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`;
    await waitFor(async () => (await holder.query(waiting)).rowCount === 1, 55_000);
    expect(await server.stop()).toEqual({ code: 0, stdout: '', stderr: '' });
  } finally {
    await holder.end();
  }
});

// A function that shadows PostgreSQL's own stands in for the pooler.
test.each([
  ['two clients from one backend', '1'],
  ['one client from two backends', "nextval('public.backends')::int"],
])('a pooler that serves %s is refused', async (_case, pid) => {
  const { url, cli } = await onEmptyDatabase();
  await queryOnce(
    url,
    `CREATE SEQUENCE public.backends;
     CREATE FUNCTION public.pg_backend_pid() RETURNS int LANGUAGE sql RETURN ${pid};
     ALTER DATABASE ${new URL(url).pathname.slice(1)} SET search_path = public, pg_catalog`,
  );
  expect(await cli.error('serve')).toContain('pool_mode = session');
});
