import { createHmac } from 'node:crypto';
import fs from 'node:fs';
import { succeed, TenantApi } from '../support/api.js';
import type { Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { verifiers } from '../support/verifiers.js';
import { waitFor } from '../support/wait.js';
import { Cli, fileWith } from './command.js';

const DATA = '{"b":1,"10":2,"a":1.10,"id":8202522731445525542}';
const EVENT = `{"type":"email.sent","data":${DATA}}`;

let server: Server;
let tenant: TenantApi;
let cli: Cli;

beforeAll(async () => {
  server = await startServer();
});

beforeEach(async () => {
  tenant = await server.tenant();
  cli = Cli.for(tenant);
});

test('--version prints the version of the package', async () => {
  expect(await cli.text('--version')).toBe(`${JSON.parse(fs.readFileSync('package.json', 'utf8')).version}\n`);
});

test("client commands load none of the server's frameworks", async () => {
  const hook = `export function resolve(name, context, next) {
    if (/^(@nestjs|typeorm|bullmq|fastify|pg$)/.test(name)) throw new Error('Loaded ' + name);
    return next(name, context);
  }`;
  const asUrl = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;
  const register = `import { register } from 'node:module'; register(${JSON.stringify(asUrl(hook))});`;
  const guarded = Cli.for(tenant, { NODE_OPTIONS: `--import=${asUrl(register)}` });

  // These two import more of their code as they run. Every other client command is loaded with either.
  await guarded.text('event-types', 'import', fileWith('{"type":"guarded","description":"x"}'));
  const listening = guarded.start('listen', '--forward-to', (await startReceiver()).url);
  await listening.says(/Listening/);
  await listening.stop();
  expect((await guarded.run(['serve'])).stderr).toMatch(/Loaded (@nestjs|typeorm|pg)/);
});

test('a tenant and its key are created, used and removed', async () => {
  expect(await cli.text('tenants', 'create', 'a/b é', '--name', 'Acme', '--rate-limit', '5/1m')).toMatch(/name +Acme/);
  const key = (await cli.text('keys', 'create', 'CI', '--role', 'viewer', '-t', 'a/b é', '--expires', '1h')).trim();
  const [listed] = await cli.json('keys', '--tenant', 'a/b é');
  expect((await server.as(key).get('/v1/me')).body).toMatchObject({ tenants: ['a/b é'], actor: { id: listed.id } });
  await cli.text('keys', 'revoke', listed.id);
  expect(await cli.error('events', '--api-key', key)).toContain('--api-key');
  expect(await cli.error('tenants', 'delete', 'a/b é')).toContain('--yes');
  await cli.text('tenants', 'delete', 'a/b é', '--yes');
  expect(await cli.error('tenants', 'update', 'a/b é')).toContain('no tenant');
});

test('a subscription is created, tested, rotated, paused and reactivated', async () => {
  const receiver = await startReceiver();
  const settings = fileWith(`{"timeout": "5s", "name": "loses", "metadata": ${DATA}}`);
  const { id } = await cli.json('subscriptions', 'create', receiver.url, '--settings', settings, '--name', 'wins');
  const shown = await cli.text('subscriptions', 'get', id);
  expect(shown).toMatch(/name +wins\n[^]*timeout +5s\n/);
  expect(shown).toContain(DATA);
  const changed = await cli.json('subscriptions', 'update', id, '--success-codes', '2xx,302');
  expect(changed.successCodes).toEqual(['2xx', 302]);

  const secret = (await cli.text('subscriptions', 'rotate', id, '--overlap', '0s')).trim();
  expect(await cli.text('subscriptions', 'test', id)).toContain('succeeded with 200');
  expect(await verifiers.standard(receiver.requests[0], { secret, subscriptionId: id })).toBe(true);

  receiver.answer = 410;
  await tenant.publish();
  const following = cli.start('tail', id);
  await following.says(/Following/);
  await tenant.post(`/subscriptions/${id}/test`);
  await following.says(/attempt 1 {2}failed with 410/);
  await following.stop();
  await waitFor(async () => (await tenant.get(`/subscriptions/${id}`)).body.status === 'failed');
  expect(await cli.text('subscriptions', 'reactivate', id, '--backlog', 'skip')).toBe(`${id} is active.\n`);
  expect(await cli.text('subscriptions', 'retry-now', id)).toBe('Queued 0 deliveries.\n');
  expect(await cli.text('subscriptions', 'pause', id)).toBe(`${id} is paused.\n`);
});

test('aliases name a tenant and a subscription, and a readable header is read back', async () => {
  const created = await cli.json('tenants', 'create', '--alias', 'initech', '--metadata', '{"plan": "pro"}');
  expect(created).toMatchObject({ id: expect.stringMatching(/^app_/), alias: 'initech', metadata: { plan: 'pro' } });
  const { url } = await startReceiver();
  const settings = ['--alias', 'orders', '--status', 'paused', '--readable-header', 'x-a=1', '--header', 'x-b=2'];
  expect((await cli.json('subscriptions', 'create', url, '-t', 'initech', ...settings)).status).toBe('paused');
  expect(await cli.text('subscriptions', 'headers', 'orders', '-t', 'initech')).toBe('x-a  1\nx-b  [hidden]\n');
  expect((await cli.json('tenants', 'update', 'initech', '--no-alias')).alias).toBeNull();
});

test('a transform is turned off, and stays off until it is turned on', async () => {
  const { url } = await startReceiver();
  const { id, transformEnabled } = await cli.json('subscriptions', 'create', url, '--no-transform-enabled');
  expect(transformEnabled).toBe(false);
  expect((await cli.json('subscriptions', 'update', id, '--name', 'a')).transformEnabled).toBe(false);
  expect((await cli.json('subscriptions', 'update', id, '--transform-enabled')).transformEnabled).toBe(true);
});

test('an event type is archived, and then listed only when asked for', async () => {
  await succeed(server.put('/v1/event-types/aged', { description: 'Old', group: 'Old', schemas: { 1: {} } }));
  const changed = await cli.json('event-types', 'update', 'aged', '--archived', '--no-group', '--feature-flag', 'beta');
  expect(changed).toMatchObject({ archived: true, deprecated: false, group: null, featureFlags: ['beta'] });
  const listed = await cli.text('event-types', 'list', '--include-archived', '--order', 'asc', '--json');
  await succeed(server.delete('/v1/event-types/aged'));
  await cli.text('event-types', 'import', fileWith(listed));
  expect(await succeed(server.get('/v1/event-types/aged'))).toMatchObject({ archived: true, schemas: { 1: {} } });
});

test("users' text cannot steer the terminal", async () => {
  const receiver = await startReceiver((_, response) => void response.writeHead(500).end('\x1b[2J\r\n\x9b<img>'));
  const subscription = await tenant.subscribe({ url: receiver.url, description: 'one\r\ntwo' });
  const id = await tenant.publish({ data: '\x9b2J\u202e' });
  await subscription.attempts();
  const escaped = String.raw`\u001b[2J\r\n\u009b<img>`;
  expect(await cli.text('subscriptions', 'attempts', subscription.id)).toContain(escaped);
  expect(await cli.error('subscriptions', 'test', subscription.id)).toContain(escaped);
  expect(await cli.text('subscriptions', 'get', subscription.id)).toContain(String.raw`one\r\ntwo`);
  expect(await cli.text('events', 'get', id)).toContain(String.raw`"\u009b2J\u202e"`);
});

test('an event is found, with why it passed a subscription by and what was sent', async () => {
  const receiver = await startReceiver();
  const subscription = await tenant.subscribe({ url: receiver.url, body: 'data' });
  await tenant.subscribe({ url: receiver.url, eventTypes: ['contact.*'] });
  const id = await tenant.publish(EVENT);
  const [attempt] = await subscription.attempts();
  expect(await cli.text('search', id)).toContain(tenant.id);
  expect(await cli.text('events', 'routing', id)).toContain('It asked for "contact.*", not for this type.');
  expect(await cli.text('events', 'attempts', id)).toContain(attempt.id);
  expect(await cli.text('subscriptions', 'body', subscription.id, attempt.id)).toBe(`${DATA}\n`);
  expect(await cli.json('subscriptions', 'counts', subscription.id, '--type-contains', 'SENT')).toMatchObject({
    succeeded: 1,
  });
  expect(await cli.json('subscriptions', 'deliveries', subscription.id, '--state', 'retrying')).toEqual([]);
  expect(await cli.json('subscriptions', 'attempts', subscription.id, '--status-class', '2xx')).toEqual([attempt]);
});

test('a replay reports what it queued, and the events arrive', async () => {
  await tenant.publishMany(3);
  const receiver = await startReceiver();
  const { id } = await tenant.subscribe({ url: receiver.url });
  expect(await cli.text('replay', id, '--since', '1h', '--only', 'missing')).toBe(
    'Queued 3 deliveries from 3 events.\n',
  );
  expect(await receiver.received(3)).toHaveLength(3);
});

test('raw text is published to a new tenant, sent again, and erased', async () => {
  const text = '\ufeffa, b\r\n';
  const fresh = new TenantApi(server, 'made-by-a-command');
  cli = Cli.for(fresh);
  const flags = ['--content-type', 'text/csv', '--external-id', 'x', '--label', 'to=a', '--label', 'to=b'];
  await cli.text('publish', 'report.made', `@${fileWith(text)}`, ...flags, '--erase-after', '7d', '--create-tenant');
  const event = { type: 'a', raw: { text: ' ' }, externalId: 'y', eraseAfter: '2h', labels: { to: ['b'] } };
  await cli.text('publish', fileWith(JSON.stringify(event)));
  expect((await fresh.get('/events')).body.data).toMatchObject([
    { data: ' ', raw: { contentType: null }, externalId: 'y', eraseAfter: expect.any(String) },
    { labels: { to: ['a', 'b'] }, eraseAfter: expect.any(String) },
  ]);

  const receiver = await startReceiver();
  const subscription = await fresh.subscribe({ url: receiver.url, body: 'data' });
  await cli.text('subscriptions', 'resend', subscription.id, 'x');
  expect(await receiver.received()).toMatchObject([{ body: text, headers: { 'content-type': 'text/csv' } }]);
  const [attempt] = await subscription.attempts();
  await cli.text('subscriptions', 'erase-response', subscription.id, attempt.id);
  expect(await subscription.attempts()).toMatchObject([{ response: { erased: true } }]);
  await cli.text('events', 'erase', 'x');
  expect(await cli.text('erasures', 'create', '--label', 'to=b')).toBe('Erased the data of 1 event.\n');
  expect(await cli.text('erasures')).toMatch(/ers_\w+ +completed +1 /);
});

test('a list spans pages, and a reader that leaves early is no error', async () => {
  const ids = await tenant.publishMany(1001);
  expect((await cli.json('events', '--all')).map(({ id }: any) => id)).toEqual(ids.toReversed());
  const running = cli.start('events');
  running.process.stdout.destroy();
  expect(await running.ended()).toMatchObject({ code: 0, stderr: '' });
});

test('a format is copied from a built-in one, tried and deleted', async () => {
  await succeed(server.put('/v1/event-types/format.tried', { description: 'Tried.', example: { n: 1 } }));
  await cli.text('formats', 'set', 'acme', fileWith(await cli.text('formats', 'get', 'stripe', '--json')));
  expect(await cli.text('formats')).toMatch(/^acme +custom/m);
  expect(await cli.text('formats', 'sample', 'acme', 'format.tried')).toMatch(
    /^stripe-signature: t=.*\n\n\{.*"n":1/ims,
  );
  await cli.text('formats', 'delete', 'acme');
  await succeed(server.delete('/v1/event-types/format.tried'));
  expect((await server.get('/v1/formats/acme')).status).toBe(404);
});

test('a catalog is imported whole or not at all, and its own list can be imported', async () => {
  const entry = `{"type": "imported", "description": "é", "example": ${DATA}}`;
  const bad = fileWith(`[${entry}, {"type": "b", "description": "x", "schema": {"type": "text"}}]`);
  expect(await cli.error('event-types', 'import', bad)).toMatch(/In entry 2: schema.* Nothing was imported/);
  expect((await server.get('/v1/event-types/imported')).status).toBe(404);

  await cli.text('event-types', 'import', fileWith(Buffer.from(`\ufeff${entry}\r\n`, 'utf16le')));
  const exported = await cli.text('event-types', '--all', '--json');
  await succeed(server.delete('/v1/event-types/imported'));
  await cli.text('event-types', 'import', fileWith(exported));
  expect((await server.get('/v1/event-types/imported')).text).toContain(`"example":${DATA}`);
});

test('a policy is set from a file, shown and cleared', async () => {
  const policy = `{"defaults":{"metadata":${DATA}},"limits":{"subscriptions":2}}`;
  expect(await cli.error('policy', 'set', fileWith('{"limits":'))).toMatch(/JSON/);
  await cli.text('policy', 'set', fileWith(policy));
  expect((await server.get('/v1/subscription-policy')).text).toBe(policy);
  expect(await cli.text('policy')).toMatch(/limits .*subscriptions.*2/);
  await cli.text('policy', 'clear');
  expect((await server.get('/v1/subscription-policy')).body).toEqual({});
});

test("portal prints a tenant's link, or an admin's that expires", async () => {
  const whoOpens = async (...args: string[]) => {
    const [base, token] = (await cli.text('portal', ...args)).trim().split('/#token=');
    expect(base).toBe(server.url);
    return succeed(server.as(token).get('/v1/me'));
  };
  expect(await whoOpens('--read-only')).toMatchObject({ role: 'viewer', tenants: [tenant.id] });
  expect(await whoOpens('--admin')).toMatchObject({ role: 'admin', expiresAt: expect.any(String) });
});

test('portal makes a link for a frame, and its tenant if asked to', async () => {
  const flags = ['--embed', '--theme', 'dark', '--subscription', 'sub_1', '--return-url', 'https://example.com/back'];
  const url = await cli.text('portal', '--tenant', 'framed', '--create-tenant', ...flags);
  const [, token] = /\/tenants\/framed\/endpoints\/sub_1#token=(\w+)&embed=true&theme=dark\n/.exec(url)!;
  expect((await succeed(server.as(token).get('/v1/me'))).returnUrl).toBe('https://example.com/back');
});

test('branding set changes only what it is given, and delete removes it all', async () => {
  const logo = fs.realpathSync('examples/saas/public/logo.png');
  await cli.text('branding', 'set', '--name', 'Acme Mail', '--logo', logo, '--color', '#0f766e');
  expect(await cli.text('branding', 'set', '--color', '')).toMatch(/^name +Acme Mail\nlogo +image\/png, \d+ bytes\n$/);
  expect((await succeed(server.get('/v1/branding'))).logo).toBe(
    `data:image/png;base64,${fs.readFileSync(logo, 'base64')}`,
  );
  await cli.text('branding', 'delete');
  expect(await cli.text('branding')).toBe('No branding is set.\n');
});

describe('listen', () => {
  async function forwarded(format: string) {
    const receiver = await startReceiver(202);
    const listening = cli.start('listen', '--forward-to', `127.0.0.1:${receiver.port}/in`, '--format', format);
    await listening.says(/Listening/);
    await tenant.publish(EVENT);
    await listening.says(/→ 202/);
    const { stdout, stderr } = await listening.stop();
    expect(stdout).toContain(`email.sent  ${DATA}`);
    const printed = (name: string) => new RegExp(`^${name}: (.+)`, 'm').exec(stderr)?.[1];
    const key = { secret: printed('Secret'), publicKey: printed('Public key') };
    return { request: receiver.requests[0], key: { ...key, subscriptionId: printed('Subscription id') ?? '' } };
  }

  test.each(['standard', 'standard-ed25519', 'mailtrap'])('signs as %s with the key it prints', async (format) => {
    const { request, key } = await forwarded(format);
    expect(request.url).toBe('/in');
    expect(request.body).toContain(DATA.slice(1, -1));
    expect(await verifiers[format](request, key)).toBe(true);
  });

  test('signs in a custom format', async () => {
    const signatures = [{ header: 'X-Acme', key: 'text', encoding: 'hex', value: 'sha256={signature}' }];
    await succeed(server.put('/v1/formats/acme', { signatures, envelope: { payload: '{data}' } }));
    const { request, key } = await forwarded('acme');
    expect(request.body).toBe(`{"payload":${DATA}}`);
    expect(request.headers['x-acme']).toBe(
      `sha256=${createHmac('sha256', key.secret!).update(request.bytes).digest('hex')}`,
    );
  });

  test('goes on when the receiver is down', async () => {
    const receiver = await startReceiver();
    await receiver.close();
    const listening = cli.start('listen', '--forward-to', receiver.url, '--json');
    await listening.says(/Listening/);
    await tenant.publish();
    await listening.says(/"error":".*ECONNREFUSED/);
    await receiver.listen();
    await tenant.publish(EVENT);
    expect(await listening.says(/"data":(.*),"forwarded":\{"statusCode":200/)).toBe(DATA);
    await listening.stop();
  });
});

test.each([
  [['subscriptions', 'puase', 'x'], 'Did you mean "pause"?'],
  [['events', '--sinse', '1h'], 'Did you mean --since?'],
  [['events', '--since', '2030-01-31T09:00'], 'has no offset'],
  [['subscriptions', 'get', ''], 'An argument is empty'],
  [['publish', 'email.sent'], 'give its type and its data'],
])('%j is refused in one line', async (args, message) => {
  expect(await cli.error(...args)).toContain(message);
});
