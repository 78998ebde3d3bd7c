// Stores data with the current code, in a new folder: `npm run make:fixture -- <version of the storage format>`. A
// fixture's worth is that it is old, so it is never made again. A test that fails on it says that users' data would too.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { startEmbeddedPostgres } from '../../src/infrastructure/embedded-postgres/embedded-postgres.js';
import { hooklane } from '../cli/maintenance/command.js';
import { succeed, type SubscriptionApi, TenantApi } from '../support/api.js';
import { Receiver } from '../support/receiver.js';
import { Server } from '../support/server.js';
import { setClock } from './clock.js';
import { folderOf } from './fixtures.js';
import { recordAnswers } from './recorded-answers.js';
import { migrationFiles, schemaMadeBy } from './schema.js';

// Long past any retention period, so a test that leaned on today's date would fail at once.
const MADE_AT = '2025-01-15T12:00:00Z';
const DATA = '{"2":"é😊\\t","1":1.10,"id":9223372036854775807}';

const version = process.argv[2] ?? '';
if (!/^[1-9]\d*$/.test(version)) throw new Error('Give the version of the storage format, such as 3.');
const FOLDER = folderOf(Number(version));
if (fs.existsSync(FOLDER)) throw new Error(`Version ${version} has a fixture already.`);

async function fill(server: Server, receiver: Receiver) {
  const tenant = new TenantApi(server, 'acme');
  await succeed(tenant.put('', { name: 'Acme' }));
  await succeed(server.put('/v1/formats/home-made', { signatures: [{ header: 'X-Signature' }] }));
  const { key } = await succeed(server.post('/v1/keys', { name: 'support', role: 'manager', tenant: 'acme' }));
  const subscriptions: Record<string, { id: string; secrets: string[]; eventIds: string[] }> = {};

  const subscribe = async (name: string, settings: object) => {
    const created = await tenant.subscribe({ url: `${receiver.url}/${name}`, eventTypes: [name], ...settings });
    subscriptions[name] = { id: created.id, secrets: [created.secret], eventIds: [] };
    return created;
  };
  const publish = async (name: string, count: number, more = '') => {
    const events = Array<string>(count).fill(`{"type":"${name}","data":${DATA}${more}}`);
    const { data } = await succeed(tenant.post('/events/batch', `[${events.join()}]`));
    subscriptions[name].eventIds.push(...data.map(({ id }: any) => id));
  };
  const refused = async (name: string, count: number, settings: object): Promise<SubscriptionApi> => {
    const subscription = await subscribe(name, { retry: { schedule: ['1h'] }, ...settings });
    await publish(name, count);
    await subscription.attempts(1);
    return subscription;
  };

  await subscribe('custom', { format: 'home-made' });
  await publish('custom', 1, `,"deliverAt":"${new Date(Date.parse(MADE_AT) + 3_600_000).toISOString()}"`);
  await subscribe('paused', { status: 'paused', ordered: true, auth: { type: 'bearer', token: 'sealed-token' } });
  await publish('paused', 3);
  await subscribe('gathering', { batch: { maxEvents: 10, maxWait: '1h' } });
  await publish('gathering', 3);
  await refused('batched', 3, { batch: { maxEvents: 3, maxWait: '1h' } });
  const retrying = await refused('retrying', 1, {});
  subscriptions.retrying.secrets.push((await succeed(retrying.post('/secret/rotate', { overlap: '7d' }))).secret);
  await (await refused('exhausted', 1, { retry: { schedule: ['1h'], maxAttempts: 1 } })).deliveries('failed');
  await (await refused('gone', 1, {})).becomes('failed');
  await publish('gone', 2);

  const batchId = receiver.requests.find(({ url }) => url === '/batched')!.headers['webhook-id'];
  const answers = await recordAnswers(server, `${receiver.url}/answering`);
  const stoppedAt = new Date(await server.now()).toISOString();
  return { stoppedAt, data: DATA, apiKey: key, batchId, subscriptions, answers };
}

const dataDir = fs.mkdtempSync(path.join(os.tmpdir(), 'hooklane-fixture-'));
const postgres = await startEmbeddedPostgres(dataDir, { settings: { fsync: 'off' } });
const receiver = await new Receiver(({ url }) => ({ '/gone': 410, '/answering': 200 })[url] ?? 500).listen();
try {
  const migrations = migrationFiles();
  const schema = await schemaMadeBy(migrations, postgres.url);
  // The built one, which is what finds the built migrations.
  const built = (file: string) =>
    import(new URL(`../../dist/src/infrastructure/database/${file}`, import.meta.url).href);
  const [{ migrate }, { ConnectionSource }] = await Promise.all(['migrate.js', 'connection-source.js'].map(built));
  await migrate(new ConnectionSource(postgres.url));
  await setClock(postgres.url, MADE_AT);
  const env = { HOOKLANE_DATABASE_URL: postgres.url };
  const server = await new Server(env).start();
  const contents = await fill(server, receiver).finally(() => server.stop());

  fs.mkdirSync(FOLDER);
  await hooklane(['backup', path.join(FOLDER, 'backup.gz')], env);
  fs.writeFileSync(path.join(FOLDER, 'contents.json'), `${JSON.stringify({ migrations, ...contents }, null, 2)}\n`);
  fs.writeFileSync(path.join(FOLDER, 'schema.txt'), `${schema.join('\n')}\n`);
  console.log(`Wrote ${FOLDER}`);
} finally {
  await receiver.close();
  await postgres.stop();
  fs.rmSync(dataDir, { recursive: true, force: true });
}
