import fs from 'node:fs';
import path from 'node:path';
import { jest } from '@jest/globals';
import { Webhook } from 'standardwebhooks';
import { succeed, type SubscriptionApi, TenantApi } from '../../support/api.js';
import type { Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { hooklane, MANY_PROCESSES, refusal } from './command.js';
import { emptyDatabase, scratchDir, startEmbeddedServer } from './places.js';

jest.setTimeout(MANY_PROCESSES);

const dataDir = scratchDir();
const embedded = { HOOKLANE_DATA_DIR: dataDir };
const file = path.join(scratchDir(), 'backup.gz');
const keyIn = (directory: string) => fs.readFileSync(path.join(directory, 'encryption-key'), 'utf8');

let server: Server;
let receiver: Receiver;
let subscription: SubscriptionApi;
let eventIds: string[];
let key: string;

beforeAll(async () => {
  server = await startEmbeddedServer(dataDir);
  receiver = await startReceiver();
  const tenant = new TenantApi(server, 'default');
  subscription = await tenant.subscribe({ url: receiver.url, status: 'paused', headers: { 'x-token': 'sealed' } });
  eventIds = await tenant.publishMany(3);
  key = keyIn(dataDir);
  await hooklane(['backup', file], embedded);
});

async function expectToDeliver(from: Server) {
  receiver.requests.length = 0;
  await succeed(new TenantApi(from, 'default').post(`/subscriptions/${subscription.id}/resume`));
  const requests = await receiver.received(3);
  expect(requests.map(({ headers }) => headers['webhook-id']).sort()).toEqual(eventIds);
  for (const { body, headers } of requests) {
    new Webhook(subscription.secret).verify(body, headers);
    expect(headers['x-token']).toBe('sealed');
  }
  await from.stop();
}

test("a backup of the embedded database moves to one's own PostgreSQL, with the generated key", async () => {
  expect(fs.statSync(file).mode & 0o777).toBe(0o600);
  const target = await emptyDatabase(key);
  await hooklane(['restore', file], target);
  await expectToDeliver(await startServer(target));
});

test('a backup restores into a new data directory, once the key file is there', async () => {
  const target = { HOOKLANE_DATA_DIR: scratchDir() };
  expect(await refusal(['restore', file], target)).toContain('The encryption key is missing');
  expect(await refusal(['backup', `${file}.2`], target)).toContain('Hooklane has no data at');
  expect(fs.readdirSync(target.HOOKLANE_DATA_DIR)).toEqual([]);

  fs.writeFileSync(path.join(target.HOOKLANE_DATA_DIR, 'encryption-key'), key);
  await hooklane(['restore', file], target);
  await expectToDeliver(await startEmbeddedServer(target.HOOKLANE_DATA_DIR));
});

test('the generated key is replaced while the server is stopped, also after a run that was cut off', async () => {
  expect(await refusal(['rotate-encryption-key'], embedded)).toContain('Another Hooklane is running');
  await server.stop();

  expect((await hooklane(['rotate-encryption-key'], embedded)).stderr).toContain('Secrets re-sealed: 2.');
  const newKey = keyIn(dataDir);
  expect(newKey).not.toBe(key);
  const retired = path.join(
    dataDir,
    fs.readdirSync(dataDir).find((name) => name.startsWith('encryption-key.until-'))!,
  );
  expect(fs.readFileSync(retired, 'utf8')).toBe(key);

  // As a crash after the commit leaves it.
  fs.mkdirSync(path.join(dataDir, 'next-key'));
  fs.renameSync(path.join(dataDir, 'encryption-key'), path.join(dataDir, 'next-key/encryption-key'));
  fs.renameSync(retired, path.join(dataDir, 'encryption-key'));
  await hooklane(['rotate-encryption-key'], embedded);
  expect(keyIn(dataDir)).toBe(newKey);
  await expectToDeliver(await server.start());
});
