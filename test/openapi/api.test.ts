import { readFileSync } from 'node:fs';
import { validate } from '@readme/openapi-parser';
import { Hooklane } from '../../sdk/src/index.js';
import { succeed } from '../support/api.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { entityDrift } from './entity-drift.js';
import { checkerFor, operationsOf, schemasIn } from './schemas.js';

let server: Server;
let document: any;
let operations: any[];
let faultsOf: ReturnType<typeof checkerFor>;

beforeAll(async () => {
  server = await startServer();
  document = await succeed(server.as(undefined).get('/openapi.json'));
  operations = operationsOf(document);
  faultsOf = checkerFor(document);
});

const resolved = (part: any) =>
  part?.$ref
    ? part.$ref
        .split('/')
        .slice(1)
        .reduce((holder: any, name: string) => holder[name], document)
    : part;

describe('the document', () => {
  test('is valid OpenAPI 3.1', async () => {
    expect(document.openapi).toBe('3.1.0');
    expect(await validate(structuredClone(document), { resolve: { external: false } })).toMatchObject({
      valid: true,
      warnings: [],
    });
  });

  test('is the one in docs/, which `npm run generate` writes', () => {
    expect(JSON.parse(readFileSync(new URL('../../docs/openapi.json', import.meta.url), 'utf8'))).toEqual(document);
  });

  test('gives each operation an id of its own, a summary, a tag, described path parameters and an error shape', () => {
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
    for (const { path, operationId, summary, tags, parameters, responses } of operations) {
      expect(operationId).toMatch(/^[a-z]+[A-Z]\w+$/);
      expect([summary, tags]).toEqual([expect.any(String), [expect.any(String)]]);
      expect(parameters.filter((parameter: any) => parameter.in === 'path')).toMatchObject(
        [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
          name,
          description: expect.any(String),
          example: expect.any(String),
        })),
      );
      expect(resolved(responses.default).content).toHaveProperty(['application/problem+json']);
    }
  });

  const bodies = (): [string, any][] =>
    operations.flatMap(({ operationId, requestBody, responses }) =>
      [requestBody, ...Object.values(responses)]
        .map((part) => part?.content?.['application/json']?.schema)
        .filter(Boolean)
        .map((schema): [string, any] => [operationId, schema]),
    );

  test('has an example for every JSON body, or for the items of a list', () => {
    const hasExample = (schema: any) =>
      resolved(schema).examples ?? resolved(resolved(schema).properties?.data?.items)?.examples;
    expect(bodies().filter(([, schema]) => !hasExample(schema))).toEqual([]);
  });

  test('has only examples that fit their schemas', () => {
    const parameters = operations.flatMap((each) => each.parameters.map(({ name, schema }: any) => [name, schema]));
    const schemas = [...Object.entries(document.components.schemas), ...bodies(), ...parameters].flatMap(
      ([name, schema]) => schemasIn(schema, name),
    );
    const examples = [
      ...schemas.flatMap(([path, schema]) =>
        (schema.examples ?? []).map((example: unknown) => ({ path, schema, example })),
      ),
      ...Object.entries<any>(document.components.responses).map(([path, { content }]) => ({
        path,
        ...content['application/problem+json'],
      })),
    ];
    expect(examples.length).toBeGreaterThan(50);
    expect(
      examples.flatMap(({ path, schema, example }) => faultsOf(schema, example).map((fault) => `${path}: ${fault}`)),
    ).toEqual([]);
  });
});

test.each(['/docs', '/docs/'])('%s needs no credentials, and nothing from another host', async (path) => {
  const { text, headers } = await server.as(undefined).get(path);
  expect(headers.get('content-security-policy')).toMatch(/default-src 'none'; script-src 'self';/);
  const links = [...text.matchAll(/(?:src|href)="(?!data:)(.+?)"/g)].map(
    ([, link]) => new URL(link, server.url + path),
  );
  expect(links.map(({ origin }) => origin)).toEqual(Array(3).fill(server.url));
  for (const { pathname } of links)
    expect(await server.as(undefined).get(pathname)).toMatchObject({
      status: 200,
      text: expect.stringMatching(/swagger/i),
    });
});

test('the SDK reaches every operation, and every answer fits the document', async () => {
  const succeeded = new Set<string>();
  const faults: string[] = [];
  // A literal segment wins over a parameter, as it does in the router.
  const byLiterals = operations.toSorted((a, b) => a.path.split('{').length - b.path.split('{').length);
  const checkingFetch = async (url: string, init: RequestInit) => {
    const response = await fetch(url, init);
    const { operationId, responses } = byLiterals.find(
      ({ method, path }) =>
        method === init.method && RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}$`).test(new URL(url).pathname),
    );
    if (response.ok) succeeded.add(operationId);
    const documented = resolved(responses[response.status]);
    const type = response.headers.get('content-type')?.split(';')[0];
    if (!documented || (type && !documented.content?.[type]))
      faults.push(`${operationId}: ${response.status} ${type} is not listed`);
    else if (type?.endsWith('json')) {
      faults.push(
        ...faultsOf(documented.content[type].schema, await response.clone().json()).map(
          (fault) => `${operationId}: ${fault}`,
        ),
      );
    }
    return response;
  };
  const connect = (apiKey: string) => new Hooklane({ url: server.url, apiKey, tenant: 'acme', fetch: checkingFetch });
  const hooklane = connect(ADMIN_KEY);
  const { tenants, keys, portalLinks, eventTypes, formats, subscriptions, events, deliveries, attempts, replays } =
    hooklane;
  const { stats, audit, notifications, system } = hooklane;
  const receiver = await startReceiver();
  const event = { type: 'email.sent', data: { to: 'a' }, labels: { a: 'b' } };

  await tenants.put('acme', { name: 'Acme', publishRateLimit: { requests: 1000, per: '1m' } });
  const key = await keys.create({ name: 'Support', role: 'viewer', tenant: 'acme' });
  const link = await portalLinks.create();
  await hooklane.branding.put({ name: 'Acme Mail' });
  await hooklane.branding.get();
  await hooklane.branding.delete();
  await eventTypes.put(event.type, { description: 'Sent', schema: { type: 'object' }, example: event.data });
  await hooklane.subscriptionPolicy.put({ defaults: { metadata: { a: 1 }, retry: { jitter: 0 } }, editable: ['url'] });
  await hooklane.subscriptionPolicy.put(await hooklane.subscriptionPolicy.get());
  await formats.put('own', { signatures: [{ header: 'X-Own' }] });
  const { id } = await subscriptions.create({
    url: receiver.url,
    metadata: { a: 1 },
    auth: { type: 'bearer', token: 't' },
  });
  await subscriptions.update(id, { name: 'Main' });
  await subscriptions.rotateSecret(id, { overlap: '1h' });
  await subscriptions.test(id);
  await subscriptions.testSettings({ url: receiver.url });
  await subscriptions.dryRun({ transform: 'function transform(event) { return event.data }', event });

  const { id: eventId } = await hooklane.publish({ ...event, idempotencyKey: 'first' });
  const [attempt] = await waitFor(async () => {
    const { data } = await attempts.list(id, { eventId });
    return data.length > 0 && data;
  });
  receiver.answer = 410;
  const [{ id: refusedId }] = await hooklane.publishBatch([event]);
  await waitFor(async () => (await subscriptions.get(id)).status === 'failed');
  for (const [name, stream] of [
    ['Event', events.stream({}, { after: eventId })],
    ['Attempt', attempts.stream(id, { after: attempt.id })],
  ] as const) {
    const item = JSON.parse(JSON.stringify((await stream.next()).value));
    faults.push(...faultsOf({ $ref: `#/components/schemas/${name}` }, item));
    await stream.return();
  }
  receiver.answer = 200;
  await subscriptions.retryNow(id);
  await deliveries.retry(id, refusedId);
  await deliveries.resend(id, refusedId);
  await deliveries.skip(id, refusedId);
  const replay = await replays.create(id, { since: new Date(Date.now() - 60_000).toISOString(), only: 'all' });
  for (const change of ['reactivate', 'pause', 'resume', 'archive', 'unarchive'] as const)
    await subscriptions[change](id);

  await Promise.all([
    tenants.get('acme'),
    keys.current(),
    eventTypes.get(event.type),
    eventTypes.sample(event.type),
    formats.get('own'),
  ]);
  await Promise.all([
    subscriptions.getSecret(id),
    subscriptions.getHeaders(id),
    tenants.create({ alias: 'globex', metadata: { plan: 'free' } }),
    eventTypes.update(event.type, { group: 'Email' }),
    events.get(eventId),
    events.summaries(),
    events.routing(eventId),
    attempts.body(id, attempt.id),
    hooklane.search(eventId),
    events.attempts(eventId),
    events.attempt(eventId, attempt.id),
    deliveries.counts(id),
    deliveries.get(id, eventId),
    attempts.get(id, attempt.id),
  ]);
  await Promise.all([
    replays.get(id, replay.id),
    replays.find(replay.id),
    replays.listAcrossTenants({ only: 'all' }),
    stats.subscription(id),
    stats.system(),
    connect(key.key).subscriptions.get(id),
  ]);
  await Promise.all([system.health(), system.readiness(), system.egressIps()]);
  expect(await system.metrics()).toContain('hooklane_');
  const lists = await Promise.all([
    ...[tenants, keys, eventTypes, formats, subscriptions, events, audit, notifications].map((group) => group.list()),
    ...[subscriptions, audit, notifications].map((group) => group.listAcrossTenants()),
    ...[deliveries, replays].map((group) => group.list(id)),
    stats.tenant(),
    system.retryLadders(),
  ]);
  expect(lists.filter(({ data }) => data.length === 0)).toEqual([]);

  await attempts.eraseResponse(id, attempt.id);
  await events.erase(refusedId);
  await hooklane.erasures.get((await hooklane.erasures.create({ labels: { a: 'other' } })).id);
  await hooklane.erasures.list();

  const refusals = await Promise.allSettled([
    connect('unknown').keys.list(),
    connect(key.key).keys.list(),
    events.get('evt_unknown'),
    hooklane.publish({ ...event, data: 'other', idempotencyKey: 'first' }),
    hooklane.publishBatch(Array(1001).fill(event)),
    events.list({ limit: 0 }),
  ]);
  expect(refusals.map((result: any) => result.reason?.status)).toEqual([401, 403, 404, 409, 413, 422]);

  await Promise.all([subscriptions.delete(id), formats.delete('own'), eventTypes.delete(event.type)]);
  await portalLinks.expire({ expiresIn: '1m' });
  await Promise.all([portalLinks.revoke(link.id), keys.revoke(key.id)]);
  await tenants.delete('acme');

  expect(faults).toEqual([]);
  expect([...succeeded].sort()).toEqual(operations.map(({ operationId }) => operationId).sort());
});

test('the entities and the migrated schema have the same columns, and a change to either shows', async () => {
  const url = server.env.HOOKLANE_DATABASE_URL!;
  expect(await entityDrift(url)).toEqual([]);
  await server.sql(
    'ALTER TABLE hooklane.audit_entries ADD extra text, ALTER action DROP NOT NULL, ALTER resource_id TYPE varchar',
  );
  expect(await entityDrift(url)).toEqual([
    'Only the entities have audit_entries.action text NOT NULL',
    'Only the entities have audit_entries.resource_id text NOT NULL',
    'Only the database has audit_entries.action text',
    'Only the database has audit_entries.extra text',
    'Only the database has audit_entries.resource_id character varying NOT NULL',
  ]);
});
