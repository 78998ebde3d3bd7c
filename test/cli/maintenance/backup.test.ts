import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { jest } from '@jest/globals';
import pg from 'pg';
import { Webhook } from 'standardwebhooks';
import { succeed, type SubscriptionApi, TenantApi } from '../../support/api.js';
import { queryOnce } from '../../support/postgres.js';
import type { Receiver } from '../../support/receiver.js';
import { MAIN, type Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { hooklane, KEY, MANY_PROCESSES, refusal, startCommand } from './command.js';
import { emptyDatabase, scratchDir } from './places.js';

jest.setTimeout(MANY_PROCESSES);

// All that COPY's text format escapes, its end marker, and what a JSON parser would change.
const AWKWARD = String.raw`{"2":"a\tb\n\\.\n\\N é😊 \u0000","1":1.10,"id":9223372036854775807}`;

const directory = scratchDir();
const file = path.join(directory, 'whole.gz');
const fileOf = (name: string, bytes: Buffer) => {
  fs.writeFileSync(path.join(directory, name), bytes);
  return path.join(directory, name);
};
const schemasIn = (env: { HOOKLANE_DATABASE_URL: string }) =>
  queryOnce(env.HOOKLANE_DATABASE_URL, `SELECT nspname FROM pg_namespace WHERE nspname LIKE 'hooklane%'`);

let server: Server;
let tenant: TenantApi;
let receiver: Receiver;
let paused: SubscriptionApi;
let hanging: { receiver: Receiver; subscription: SubscriptionApi; eventId: string };
let beforeBackup: string[];
let source: Record<string, string | undefined>;

beforeAll(async () => {
  server = await startServer();
  source = { HOOKLANE_DATABASE_URL: server.env.HOOKLANE_DATABASE_URL };
  tenant = await server.tenant();
  receiver = await startReceiver();
  paused = await tenant.subscribe({ url: receiver.url, status: 'paused', eventTypes: ['email.*'] });
  beforeBackup = [
    await tenant.publish(`{"type":"email.sent","data":${AWKWARD}}`),
    // Larger than any buffer on its way, also when compressed.
    await tenant.publish({ data: randomBytes(1_500_000).toString('base64') }),
  ];
  const silent = await startReceiver(() => undefined);
  const subscription = await tenant.subscribe({ url: silent.url, eventTypes: ['slow'], timeout: '60s' });
  hanging = { receiver: silent, subscription, eventId: await tenant.publish({ type: 'slow' }) };
  await silent.received();

  // Publishing goes on while the backup reads one table after another.
  const { ended } = startCommand(['backup', '-'], source);
  let done = false;
  void ended.then(() => (done = true));
  await waitFor(async () => (await tenant.publish()) && done, 55_000);
  fs.writeFileSync(file, (await ended).stdout);
});

test('a backup taken under load restores to one moment, without leases, and its deliveries go out', async () => {
  const target = await emptyDatabase();
  const { child, ended } = startCommand(['restore', '-'], target);
  fs.createReadStream(file).pipe(child.stdin);
  expect(await ended).toMatchObject({ code: 0 });

  const sql = (text: string) => queryOnce(target.HOOKLANE_DATABASE_URL, text);
  const events = await sql(`SELECT id FROM hooklane.events WHERE type = 'email.sent' ORDER BY id`);
  expect(events.length).toBeGreaterThan(beforeBackup.length);
  expect(await sql(`SELECT event_id AS id FROM hooklane.pending WHERE type = 'email.sent' ORDER BY 1`)).toEqual(events);
  expect(await sql('SELECT id FROM hooklane.workers UNION SELECT holder FROM hooklane.lanes')).toEqual([{ id: null }]);
  const constraints = `SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'
    AND connamespace = 'hooklane'::regnamespace ORDER BY 1`;
  expect(await sql(constraints)).toEqual(await server.sql(constraints));

  hanging.receiver.answer = 200;
  const restored = new TenantApi(await startServer(target), tenant.id);
  await succeed(restored.post(`/subscriptions/${paused.id}/resume`));
  const requests = await receiver.received(events.length);
  expect(requests.map(({ headers }) => headers['webhook-id']).sort()).toEqual(events.map(({ id }) => id));
  for (const { body, headers } of requests) new Webhook(paused.secret).verify(body, headers);
  expect(requests.find(({ headers }) => headers['webhook-id'] === beforeBackup[0])!.body).toContain(AWKWARD);

  const [, again] = await hanging.receiver.received(2);
  expect(new Webhook(hanging.subscription.secret).verify(again.body, again.headers)).toMatchObject({
    id: hanging.eventId,
  });
  // Keys are numbered by a sequence, which goes on from where it was.
  expect(await succeed(restored.post(`/subscriptions/${paused.id}/secret/rotate`, {}))).toMatchObject({ number: 3 });
});

test('a later release restores an older backup before it migrates, and this release refuses its backups', async () => {
  const release = scratchDir();
  const root = path.resolve(MAIN, '../../..');
  fs.cpSync(path.join(root, 'dist'), path.join(release, 'dist'), { recursive: true });
  for (const name of ['node_modules', 'package.json']) fs.symlinkSync(path.join(root, name), path.join(release, name));
  fs.writeFileSync(
    path.join(release, 'dist/migrations/9000000000000-later.js'),
    `export class Later9000000000000 {
      up = (runner) => runner.query(\`
        ALTER TABLE hooklane.tenants RENAME name TO title;
        CREATE TABLE hooklane.sizes (n serial, id text, bytes int, bits int GENERATED ALWAYS AS (bytes * 8) STORED);
        INSERT INTO hooklane.sizes (id, bytes) SELECT id, octet_length(data) FROM hooklane.events\`);
    }`,
  );
  const later = path.join(release, 'dist/src/main.js');
  const [first, second, laterFile] = [await emptyDatabase(), await emptyDatabase(), path.join(release, 'later.gz')];
  await hooklane(['restore', file], first, later);
  await hooklane(['backup', laterFile], first, later);
  expect(await refusal(['restore', laterFile], second)).toContain('newer Hooklane (Later9000000000000)');
  await hooklane(['restore', laterFile], second, later);
  expect(
    await queryOnce(second.HOOKLANE_DATABASE_URL, `SELECT bits FROM hooklane.sizes WHERE id = '${beforeBackup[0]}'`),
  ).toEqual([{ bits: Buffer.byteLength(AWKWARD) * 8 }]);
});

test('a restore that fails leaves the database empty', async () => {
  const whole = fs.readFileSync(file);
  const plain = gunzipSync(whole).toString('latin1');
  const edited = (from: string, to: string) => gzipSync(Buffer.from(plain.replace(from, to), 'latin1'));
  const target = await emptyDatabase();
  // Every row is there, and only the checksum is not.
  expect(await refusal(['restore', fileOf('cut', whole.subarray(0, -8))], target)).toContain('cut short or damaged');
  const badRow = edited(`\t${beforeBackup[0]}\t`, `\t${beforeBackup[0].replace('_', '\t')}\t`);
  expect(await refusal(['restore', fileOf('bad-row', badRow)], target)).toContain(
    'extra data after last expected column',
  );
  const otherKey = { ...target, HOOKLANE_ENCRYPTION_KEY: Buffer.alloc(32, 9).toString('base64') };
  expect(await refusal(['restore', file], otherKey)).toContain('encryption key is not the one');
  expect(await schemasIn(target)).toEqual([]);
});

test('neither command replaces anything', async () => {
  expect(await refusal(['restore', file], { ...source, HOOKLANE_ENCRYPTION_KEY: KEY })).toContain('replaces nothing');
  expect(await refusal(['backup', file], source)).toContain('exists already');
});

test('an interrupted backup leaves no file', async () => {
  const blocker = new pg.Client(source.HOOKLANE_DATABASE_URL);
  await blocker.connect();
  await blocker.query('BEGIN; LOCK TABLE hooklane.audit_entries');
  const place = scratchDir();
  const { child, ended } = startCommand(['backup', path.join(place, 'backup.gz')], source);
  await waitFor(
    async () =>
      (
        await server.sql(
          `SELECT FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LOCK TABLE hooklane."%'`,
        )
      ).length,
  );
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining('interrupted') });
  await blocker.end();
  expect(fs.readdirSync(place)).toEqual([]);
});
