import { jest } from '@jest/globals';
import { Webhook as StandardWebhook } from 'standardwebhooks';
import { Svix, Webhook } from 'svix';
import { succeed, TenantApi } from '../../support/api.js';
import { ADMIN_KEY, type Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { Cli } from '../command.js';
import { type MockEndpoint, newSecret, SVIX_TOKEN, SvixMock } from './svix-mock.js';

// A test runs the command up to five times.
jest.setTimeout(180_000);

let server: Server;
let source: Server;
let cli: Cli;

beforeAll(async () => {
  [server, source] = await Promise.all([startServer(), startServer()]);
  const env = { HOOKLANE_URL: server.url, HOOKLANE_API_KEY: ADMIN_KEY };
  cli = new Cli({ ...env, SVIX_AUTH_TOKEN: SVIX_TOKEN, SVIX_SERVER_URL: undefined });
});

const importFrom = (mock: SvixMock, ...options: string[]) =>
  cli.run(['import', 'svix', '--from', mock.server.url, ...options]);

async function reportOf(mock: SvixMock, ...options: string[]) {
  const { code, stdout, stderr } = await importFrom(mock, '--json', ...options);
  if (stdout === '') throw new Error(stderr);
  const report = JSON.parse(stdout);
  return { ...report, code, found: report.findings.map(({ id, code }: any) => `${id} ${code}`).sort() };
}

const publish = (app: string, message: object = {}) =>
  succeed(server.post(`/api/v1/app/${app}/msg`, { eventType: 'invoice.paid', payload: { n: 1 }, ...message }));

const subscription = (app: string, id: string) => succeed(new TenantApi(server, app).get(`/subscriptions/${id}`));

test("copies another server's /api/v1, and its subscribers go on verifying with their secrets", async () => {
  const receiver = await startReceiver();
  const [before, after] = [source, server].map(({ url }) => new Svix(ADMIN_KEY, { serverUrl: url })) as [Svix, Svix];
  const schemas = '{"1":{"maximum":9007199254740993}}';
  await succeed(source.post('/api/v1/event-type', `{"name":"order.sent","description":"Sent","schemas":${schemas}}`));
  const app = await before.application.create({ name: 'Acme', uid: 'acme', metadata: { plan: 'gold' } });
  const { id, createdAt, updatedAt, ...endpoint } = await before.endpoint.create('acme', {
    url: `${receiver.url}/hooks?token=abc`,
    uid: 'main',
    filterTypes: ['order.sent'],
    channels: ['eu'],
    throttleRate: 50,
    metadata: { team: 'orders' },
    headers: { 'x-region': 'eu' },
  });
  const code = 'function handler(webhook) { webhook.payload.by = webhook.env.by; return webhook; }';
  await before.endpoint.patchTransformation('acme', id, { code, enabled: true, variables: { by: 'post' } });
  const { key } = await before.endpoint.getSecret('acme', id);

  const command = ['import', 'svix', '--from', `${source.url}/api/v1/`, '--token', ADMIN_KEY];
  const planned = await cli.json(...command, '--dry-run');
  expect((await server.get('/v1/tenants/acme')).status).toBe(404);
  expect((await server.get('/v1/event-types/order.sent')).status).toBe(404);
  expect(planned).toMatchObject({ dryRun: true, counts: { eventTypes: { created: 1 }, endpoints: { created: 1 } } });
  expect(await cli.json(...command)).toEqual({ ...planned, dryRun: false });

  expect(await after.application.get('acme')).toMatchObject({ id: app.id, name: 'Acme', metadata: app.metadata });
  expect(await after.endpoint.get('acme', 'main')).toMatchObject(endpoint);
  expect((await server.get('/api/v1/event-type/order.sent')).text).toContain(schemas);
  await after.message.create('acme', { eventType: 'order.sent', payload: { n: 0 }, channels: ['us'] });
  await after.message.create('acme', { eventType: 'order.sent', payload: { n: 1 }, channels: ['eu'] });
  const [request] = await receiver.received();
  expect(request).toMatchObject({ url: '/hooks?token=abc', headers: { 'x-region': 'eu' } });
  expect(new Webhook(key).verify(request.body, request.headers)).toEqual({ n: 1, by: 'post' });

  expect(await cli.json(...command, '--update')).toMatchObject({
    counts: { eventTypes: { unchanged: 1 }, applications: { unchanged: 1 }, endpoints: { created: 0, unchanged: 1 } },
    findings: [],
  });
});

test('rides out failures, lets a bad item fail alone, pauses what is incomplete, and prints no secret', async () => {
  const [mock, receiver] = [await new SvixMock().start(), await startReceiver()];
  const endpoint = (id: string, fields: object = {}): MockEndpoint => ({
    id,
    url: `${receiver.url}/${id}`,
    key: newSecret(),
    ...fields,
  });
  const cloudType = { name: 'cloud.type', description: '', groupName: 'Cloud', featureFlags: ['b'], deprecated: true };
  mock.eventTypes = [
    cloudType,
    { name: 'two,types', description: '' },
    { name: 'old.type', description: 'Old', archived: true, featureFlag: 'a', schemas: { 1: { type: 'object' } } },
  ];
  const rerouting = 'function handler(webhook) { webhook.url = "https://example.com"; return webhook; }';
  const endpoints = [
    endpoint('ep_plain', { uid: 'plain', rateLimit: 20, headers: { 'X-Token': 'a-readable-value' }, version: 1 }),
    endpoint('ep_sensitive', { sensitive: ['Authorization'] }),
    endpoint('ep_pair', { key: `whpk_${Buffer.alloc(32, 1).toString('base64')}` }),
    endpoint('ep_disabled', { disabled: true, filterTypes: ['old.type'] }),
    endpoint('ep_rerouted', { transformation: { code: rerouting, enabled: true } }),
    endpoint('ep_unreadable'),
    endpoint('ep_refused', { url: 'ftp://example.com/a-secret-path' }),
    endpoint('ep_quoted', {
      transformation: { code: 'throw new Error("a-secret-variable")', variables: { a: 'a-secret-variable' } },
    }),
    endpoint('ep_\u001b[2J', { url: 5 }),
  ];
  mock.applications = [
    { id: 'app_taken', name: 'Taken', uid: 'default', endpoints: [] },
    { id: 'app_empty', name: 'Empty', throttleRate: 5, endpoints: [] },
    { id: 'app_full', name: 'Full', uid: 'full', endpoints },
  ];
  const failures = [429, 503, 'drop', ...Array(10).fill(429)] as const;
  let count = 0;
  mock.interfere = (path) => {
    if (path.endsWith('/ep_unreadable/secret')) return 500;
    if (path.endsWith('/ep_plain/transformation')) return 403;
    return path.endsWith('/app_full/endpoint') ? failures[count++] : undefined;
  };

  const { code, stdout, stderr } = await importFrom(mock);
  expect(code).toBe(1);
  expect(stderr).toContain('Svix answered 429. Waiting');
  expect(stderr).toContain('hooklane: 6 items failed.');
  expect(stdout).toMatch(/Event types +2 +0 +0 +0 +1\nApplications +2 +0 +0 +0 +1\nEndpoints +5 +0 +0 +0 +4\n/);
  expect(stdout).toContain('Svix answered 500 to GET /api/v1/app/app_full/endpoint/ep_unreadable/secret');
  expect(stdout).toContain('hooklane subscriptions update ep_sensitive --tenant app_full --header authorization=VALUE');
  expect(stdout).toContain('Transformations, which Svix refused to show');
  expect(stdout).toContain('Endpoint ep_\\u001b[2J of app_full');
  expect(stdout).toMatch(/ep_quoted of app_full: .*\[hidden\]/);
  expect(stdout + stderr).not.toMatch(/whsec_|testsk_|a-secret|a-readable-value|[^\P{Cc}\n]/u);
  expect(new Set(mock.server.requests.map(({ method }) => method))).toEqual(new Set(['GET']));

  expect(await succeed(server.get('/api/v1/event-type/cloud.type'))).toMatchObject(cloudType);
  expect(await succeed(server.get('/api/v1/event-type/old.type'))).toMatchObject(mock.eventTypes[2]);
  const { data } = await succeed(server.get('/v1/tenants/full/subscriptions?order=asc'));
  expect(data).toMatchObject([
    { externalId: 'ep_plain', alias: 'plain', status: 'active', rateLimit: { requests: 20, per: '1s' } },
    { externalId: 'ep_sensitive', status: 'paused' },
    { externalId: 'ep_pair', status: 'paused', format: 'svix-ed25519' },
    { externalId: 'ep_disabled', status: 'archived' },
    { externalId: 'ep_rerouted', status: 'paused' },
  ]);

  // What is published while an endpoint waits for its credential comes when it has one.
  await publish('full');
  expect(await receiver.received()).toMatchObject([{ url: '/ep_plain', headers: { 'x-token': 'a-readable-value' } }]);
  await cli.text('subscriptions', 'update', 'ep_sensitive', '--tenant', 'app_full', '--header', 'authorization=Key k');
  await succeed(server.post('/v1/tenants/full/subscriptions/ep_sensitive/resume'));
  const [, request] = await receiver.received(2);
  expect(request.headers.authorization).toBe('Key k');
  expect(new Webhook(endpoints[1].key).verify(request.body, request.headers)).toEqual({ n: 1 });
});

test('a second run lists what differs, and with --update follows Svix but keeps credentials added since', async () => {
  const [mock, receiver] = [await new SvixMock().start(), await startReceiver()];
  const [changed, completed, deleted, enabled] = ['changed', 'completed', 'deleted', 'enabled'].map((name) => ({
    id: `ep_${name}`,
    uid: name,
    url: `${receiver.url}/${name}`,
    key: newSecret(),
    channels: [name, 'all'],
  })) as unknown as [MockEndpoint, MockEndpoint, MockEndpoint, MockEndpoint];
  Object.assign(completed, { sensitive: ['x-api-key'], headers: { 'x-token': 'old' } });
  completed.url = `${receiver.url.replace('//', '//user:password@')}/completed`;
  Object.assign(enabled, { sensitive: ['x-api-key'], disabled: true });
  const application = { id: 'app_again', name: 'Again', endpoints: [changed, completed, deleted, enabled] };
  mock.applications = [application];
  mock.eventTypes = [{ name: 'again.type', description: 'Old' }];
  expect((await reportOf(mock)).notes).toContainEqual(expect.objectContaining({ code: 'header_prefix' }));

  const path = '/v1/tenants/app_again/subscriptions/ep_completed';
  const headers = { 'x-api-key': 'added', 'x-token': 'new', 'x-more': { value: 'more', readable: true } };
  await succeed(server.patch(path, { headers, timeout: '3s' }));
  const { secret: rotatedHere } = await succeed(server.post(`${path}/secret/rotate`, { overlap: '0s' }));
  await succeed(server.post(`${path}/resume`));
  Object.assign(changed, { url: `${receiver.url}/moved`, key: newSecret(), headers: { 'x-a': '1' } });
  changed.channels = ['all', 'changed'];
  enabled.disabled = false;
  application.name = 'Renamed';
  mock.eventTypes[0].description = 'New';

  application.endpoints = [changed, completed, enabled];
  const before = await subscription('app_again', 'ep_changed');
  expect((await reportOf(mock)).found).toEqual([
    'again.type differs',
    'app_again differs',
    'ep_changed differs',
    'ep_completed extra_headers',
    'ep_completed other_secret',
    'ep_deleted not_in_svix',
    'ep_enabled differs',
    'ep_enabled missing_headers',
  ]);
  application.endpoints.push({ ...deleted, id: 'ep_successor' });
  const options = ['--update', '--header-prefix', 'webhook'];
  const planned = await reportOf(mock, ...options, '--dry-run');
  expect(await subscription('app_again', 'ep_changed')).toEqual(before);

  const report = await reportOf(mock, ...options);
  expect(report).toEqual({ ...planned, dryRun: false, code: 0 });
  expect(report.updates).toContainEqual(
    expect.objectContaining({ id: 'ep_changed', fields: ['url', 'format', 'headers', 'secret'] }),
  );
  expect((await succeed(server.get('/v1/tenants/app_again'))).name).toBe('Renamed');
  expect((await succeed(server.get('/v1/event-types/again.type'))).description).toBe('New');
  expect(await subscription('app_again', 'ep_deleted')).toMatchObject({ status: 'archived' });
  expect(await subscription('app_again', 'ep_enabled')).toMatchObject({ status: 'paused' });
  expect(await subscription('app_again', 'ep_completed')).toMatchObject({ status: 'active', timeout: '3s' });

  await publish('app_again', { channels: ['all'] });
  const requests = Object.fromEntries((await receiver.received(3)).map((request) => [request.url, request]));
  const secrets = { '/moved': changed.key, '/completed': rotatedHere, '/deleted': deleted.key };
  for (const [url, secret] of Object.entries(secrets)) {
    expect(new StandardWebhook(secret).verify(requests[url].body, requests[url].headers)).toEqual({ n: 1 });
  }
  expect(requests['/completed'].headers).toMatchObject({
    authorization: `Basic ${btoa('user:password')}`,
    'x-api-key': 'added',
    'x-token': 'new',
    'x-more': 'more',
  });
  expect((await reportOf(mock, '--update')).counts.endpoints).toMatchObject({ unchanged: 4, updated: 0, created: 0 });
});

test('says what is wrong with the address or the token, and quotes no token', async () => {
  const { url } = (await new SvixMock().start()).server;
  const [address, refused] = await Promise.all([
    cli.error('import', 'svix'),
    cli.error('import', 'svix', '--from', url, '--token', 'a-wrong-token'),
  ]);
  expect(address).toContain('--from or SVIX_SERVER_URL');
  expect(refused).toMatch(/Svix answered 401 .*Bearer \[hidden\].*SVIX_AUTH_TOKEN/);
});
