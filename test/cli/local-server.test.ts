import fs from 'node:fs';
import path from 'node:path';
import { Api } from '../support/api.js';
import { freePort } from '../support/free-port.js';
import { createDatabase } from '../support/postgres.js';
import { ADMIN_KEY } from '../support/server.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { Cli, scratch } from './command.js';

const cli = new Cli({ HOOKLANE_PORT: '0' });
const dataDir = path.join(scratch, '.hooklane');

async function serve() {
  const running = cli.start('serve', '--local');
  const url = await running.says(/listening on (\S+)/);
  const token = await running.says(/\/#token=(\w+)\n/);
  return { running, signedIn: new Api(() => url, token) };
}

test('migrate brings an external database up to date, and needs no key and no data directory', async () => {
  const database = await createDatabase();
  atEnd(() => database.drop());
  const external = new Cli({ HOOKLANE_DATABASE_URL: database.url, HOOKLANE_DATA_DIR: 'unused' });
  expect((await external.json('migrate')).ran).toHaveLength(fs.readdirSync('migrations').length);
  expect(await external.text('migrate')).toBe('The database is up to date.\n');
  expect(fs.existsSync(path.join(scratch, 'unused'))).toBe(false);
});

test('commands find the server of the data directory while it runs, and keep its key to it', async () => {
  expect(await cli.text('migrate')).toMatch(/^Ran \d+ migrations/);
  const first = await serve();
  const adminKey = fs.readFileSync(path.join(dataDir, 'admin-key'), 'utf8').trim();
  expect(first.running.stdout).not.toContain(adminKey);
  expect((await first.signedIn.get('/v1/me')).body).toMatchObject({ role: 'admin', expiresAt: expect.any(String) });
  expect(await cli.text('tenants')).toMatch(/^default /m);
  expect(await cli.json('migrate')).toEqual({ ran: [] });

  const stranger = await startReceiver();
  expect(await cli.error('tenants', '--server', stranger.url)).toContain('HOOKLANE_API_KEY');
  const withAdminKey = new Cli({ HOOKLANE_URL: stranger.url, HOOKLANE_ADMIN_KEY: adminKey });
  expect(await withAdminKey.error('tenants')).toContain('HOOKLANE_API_KEY');
  expect(stranger.connections).toBe(0);

  await first.running.stop('SIGKILL');
  const afterKill = await cli.run(['tenants']);
  // This takes over the database that the killed server left running.
  const second = await serve();
  expect(afterKill).toMatchObject({ code: 1, stderr: expect.stringContaining('No server is running') });
  expect(await cli.json('keys')).toHaveLength(1);
  expect((await second.running.stop()).code).toBe(0);
  expect(fs.readdirSync(dataDir)).not.toContain('address.json');
}, 180_000);

test('a server that needs no data directory makes none, and is found by its own settings', async () => {
  const HOOKLANE_DATA_DIR = path.join(scratch, 'unneeded');
  const server = await startServer({ HOOKLANE_DATA_DIR });
  const HOOKLANE_PORT = new URL(server.url).port;
  const beside = new Cli({ HOOKLANE_DATA_DIR, HOOKLANE_PORT, HOOKLANE_ADMIN_KEY: ADMIN_KEY });
  expect(await beside.text('tenants')).toMatch(/^default /m);
  expect(fs.existsSync(HOOKLANE_DATA_DIR)).toBe(false);
});

test('an address where nothing listens is one line that names it', async () => {
  const url = `http://127.0.0.1:${await freePort()}`;
  expect(await cli.error('events', '--server', url, '--api-key', 'any')).toContain(`connection to ${url} failed`);
});
