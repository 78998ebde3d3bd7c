// Starts a throw-away Hooklane and a receiver that fails at first, and shows three events getting through.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { Webhook } from 'standardwebhooks';

const TYPES = ['email.sent', 'email.delivered', 'email.opened'];
const adminKey = randomUUID();
const dataDir = await mkdtemp(path.join(tmpdir(), 'hooklane-demo-'));

console.log('Starting Hooklane, with a PostgreSQL of its own…');
const ownEnv = Object.entries(process.env).filter(([name]) => !name.startsWith('HOOKLANE_'));
const main = fileURLToPath(new URL('../dist/src/main.js', import.meta.url));
const server = spawn(process.execPath, [main, 'serve', '--local'], {
  stdio: ['ignore', 'pipe', 'inherit'],
  env: { ...Object.fromEntries(ownEnv), HOOKLANE_PORT: '0', HOOKLANE_DATA_DIR: dataDir, HOOKLANE_ADMIN_KEY: adminKey },
});
const stopped = once(server, 'exit');
const receiver = createServer().listen(0, '127.0.0.1');
process.on('SIGINT', () => server.kill());

try {
  const shown = show(await addressOf(server));
  process.exitCode = await Promise.race([shown.then(() => 0), stopped.then(() => 1)]);
} finally {
  server.kill();
  await stopped;
  receiver.close();
  await rm(dataDir, { recursive: true, force: true });
}

async function addressOf({ stdout }) {
  for await (const line of createInterface(stdout)) {
    const address = /listening on (\S+)/.exec(line)?.[1];
    if (!address) continue;
    stdout.resume();
    return address;
  }
  throw new Error('Hooklane did not start.');
}

async function show(address) {
  async function call(method, route, body) {
    const headers = { authorization: `Bearer ${adminKey}` };
    const response = await fetch(`${address}/v1${route}`, { method, headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error((await response.json()).detail);
    return response.json();
  }

  const catalog = JSON.parse(await readFile(new URL('email-catalog.json', import.meta.url), 'utf8'));
  for (const { type, ...definition } of catalog) await call('PUT', `/event-types/${type}`, definition);
  console.log(`Imported a catalog of ${catalog.length} event types.`);

  const url = `http://127.0.0.1:${receiver.address().port}/webhooks`;
  const settings = { url, eventTypes: ['email.*'], retry: { schedule: ['1s', '2s'] } };
  const { secret } = await call('POST', '/tenants/default/subscriptions', settings);
  console.log(`Subscribed ${url} to email.*. It fails each event's first attempt.\n`);

  const received = receiveAll(new Webhook(secret));
  for (const type of TYPES) {
    const data = catalog.find((entry) => entry.type === type).example;
    const { id } = await call('POST', '/tenants/default/events', { type, data });
    console.log(`published  ${type.padEnd(16)} ${id}`);
  }
  await received;
  console.log(`\nAll ${TYPES.length} events were retried and verified. Run "npm start" for a server that stays.`);
}

async function receiveAll(webhook) {
  const accepted = new Set();
  receiver.on('request', async (request, response) => {
    const { id, type } = webhook.verify(await buffer(request), request.headers);
    const attempt = request.headers['hooklane-attempt'];
    const signature = request.headers['webhook-signature'].slice(0, 16);
    const [status, result] = attempt === '1' ? [500, 'so it will be retried'] : [200, 'delivered'];
    console.log(
      `attempt ${attempt}  ${type.padEnd(16)} signature ${signature}… verified; answered ${status}, ${result}`,
    );
    response.writeHead(status).end();
    if (status === 200 && accepted.add(id).size === TYPES.length) receiver.emit('done');
  });
  await once(receiver, 'done');
}
