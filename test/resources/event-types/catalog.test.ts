import { readFileSync } from 'node:fs';
import { succeed, TenantApi } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

let server: Server;

beforeAll(async () => {
  server = await startServer();
});

const at = (type: string) => `/v1/event-types/${encodeURIComponent(type)}`;
const pathsOf = ({ body }: any) => body.errors.map(({ path }: any) => path);
const description = 'Something happened.';
const schema = { type: 'object', required: ['to'], properties: { to: { type: 'array', items: { format: 'email' } } } };

test('a PUT adds a type, another replaces it whole, and a DELETE takes it out', async () => {
  const type = 'soft bounce/é';
  const definition = { description, version: '2', schema, example: { to: [] }, enforce: true };
  const added = await server.put(at(type), definition);
  expect(added).toMatchObject({ status: 201, body: { type, ...definition } });
  expect(await server.put(at(type), definition)).toMatchObject({ status: 200, body: added.body });

  await succeed(server.put(at(type), { description: 'Two\nlines', schema: null }));
  const { createdAt } = added.body;
  const replaced = { description: 'Two\nlines', version: null, schema: null, example: null, enforce: false, createdAt };
  expect((await server.get(at(type))).body).toMatchObject(replaced);

  expect((await server.delete(at(type))).status).toBe(204);
  expect((await server.get(at(type))).status).toBe(404);
  expect((await server.delete(at(type))).status).toBe(404);
  const { data } = await succeed(server.get(`/v1/audit?resourceId=${encodeURIComponent(type)}`));
  expect(data.map(({ action }: any) => action)).toEqual([
    'event-type.deleted',
    'event-type.updated',
    'event-type.created',
  ]);
});

test('many PUTs of a new type at once add it once', async () => {
  const answers = await Promise.all([1, 2, 3].map(() => server.put(at('raced'), { description })));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 201]);
});

test('schema and example keep their bytes, in the audit log too', async () => {
  const example = '{"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542,"s":"a\\u0000b","example":7}';
  const rawSchema = '{"properties":{"id":{"maximum":9223372036854775807},"2":{},"schema":{}}}';
  const saved = await server.put(at('raw'), `{"description":"d", "schema": ${rawSchema}, "example": ${example}}`);
  const others = [at('raw'), '/v1/event-types', '/v1/audit?resourceId=raw'].map((path) => server.get(path));
  for (const { text } of [saved, ...(await Promise.all(others))]) {
    expect(text).toContain(example);
    expect(text).toContain(rawSchema);
  }
});

test.each<[string, object, string]>([
  ['bad', { description: undefined }, 'description'],
  ['bad', { description: 'a\u0000b' }, 'description'],
  ['bad', { version: 'a\ud800' }, 'version'],
  ['bad', { enforce: true }, 'enforce'],
  ['bad', { schema: { required: 'to' } }, 'schema.required'],
  ['bad', { schema, example: { to: ['nobody'] } }, 'example.to[0]'],
  ['bad', { example: 'x'.repeat(256 * 1024) }, 'example'],
  ['bad', { type: 'other' }, 'type'],
  ['email.*', {}, 'type'],
  ['a\nb', {}, 'type'],
  ['x'.repeat(257), {}, 'type'],
  ['hooklane.audit.key.created', { schema, enforce: true }, 'enforce'],
])('a bad definition names its field and is not stored: %#', async (type, fields, path) => {
  const answer = await server.put(at(type), { description, ...fields });
  expect([answer.status, pathsOf(answer)]).toEqual([422, [path]]);
  expect((await server.get(at(type))).status).toBe(404);
});

test('a remote $ref is refused, not fetched', async () => {
  const host = await startReceiver();
  const answer = await server.put(at('remote'), { description, schema: { $ref: `${host.url}/schema.json` } });
  expect([answer.status, pathsOf(answer), host.connections]).toEqual([422, ['schema'], 0]);
});

test('each entry of the example catalog can be PUT as it is, and the list pages through them', async () => {
  const entries = JSON.parse(readFileSync(new URL('../../../examples/email-catalog.json', import.meta.url), 'utf8'));
  for (const entry of entries) await succeed(server.put(at(entry.type), entry));
  const first = await succeed(server.get('/v1/event-types?limit=4'));
  const rest = await succeed(server.get(`/v1/event-types?limit=${entries.length - 4}&cursor=${first.nextCursor}`));
  expect([...first.data, ...rest.data]).toMatchObject(entries.reverse());
});

describe('enforcing a schema', () => {
  const good = { to: ['dana@example.com'] };
  const bad = { to: ['dana@example.com', 'nobody'] };

  test('data that breaks it gets a 422 with the path, and nothing of its batch is stored', async () => {
    const tenant = await server.tenant();
    const type = 'enforced';
    await succeed(server.put(at(type), { description, schema, enforce: true }));
    const single = await tenant.post('/events', { type, data: bad });
    expect([single.status, pathsOf(single)]).toEqual([422, ['data.to[1]']]);
    const batch = await tenant.post('/events/batch', { events: [good, {}].map((data) => ({ type, data })) });
    expect([batch.status, pathsOf(batch)]).toEqual([422, ['events[1].data.to']]);

    const id = await tenant.publish({ type, data: good });
    expect((await tenant.get(`/events?type=${type}`)).body.data).toMatchObject([{ id }]);
  });

  test('a change applies to the next publish here, and reaches another process', async () => {
    const type = 'changing';
    const tenant = await server.tenant();
    const elsewhere = new TenantApi(await startServer(server.env), tenant.id);
    const changes = [
      [() => server.put(at(type), { description, schema }), 202],
      [() => server.put(at(type), { description, schema, enforce: true }), 422],
      [() => server.put(at(type), { description, schema: { type: 'object' }, enforce: true }), 202],
      [() => server.put(at(type), { description, schema: false, enforce: true }), 422],
      [() => server.delete(at(type)), 202],
    ] as const;
    for (const [change, status] of changes) {
      await succeed(change());
      expect((await tenant.post('/events', { type, data: bad })).status).toBe(status);
      await waitFor(async () => (await elsewhere.post('/events', { type, data: bad })).status === status);
    }
  });
});

const typesIn = async (query = '') =>
  (await succeed(server.get(`/v1/event-types?limit=1000&${query}`))).data.map(({ type }: any) => type);

test('a PATCH changes only what it names, and an archived type leaves the list but still works', async () => {
  const type = 'retired.'.padEnd(256, 'x');
  await succeed(server.put(at(type), { description, schema, enforce: true, group: 'Old' }));
  const tenant = await server.tenant();
  const { url } = await startReceiver();
  const warnings = async () => (await tenant.subscribe({ url, eventTypes: [type] })).created.warnings;

  const changed = await succeed(server.patch(at(type), { deprecated: true, group: null }));
  expect(changed).toMatchObject({ description, schema, enforce: true, deprecated: true, archived: false, group: null });
  expect(await warnings()).toEqual([expect.stringContaining('is deprecated')]);
  await succeed(server.patch(at(type), { archived: true }));
  expect(await warnings()).toEqual([expect.stringContaining('is archived')]);
  expect(await typesIn()).not.toContain(type);
  expect(await typesIn('includeArchived=true')).toContain(type);
  await tenant.publish({ type, data: { to: [] } });
  expect(pathsOf(await server.patch(at(type), { schema: null }))).toEqual(['enforce']);
  expect((await server.patch(at('never.added'), {})).status).toBe(404);
});

test('versioned schemas of any draft keep their bytes, and lend samples their example', async () => {
  const schemas = '{"2":{"$schema":"http://json-schema.org/draft-04/schema#","examples":[{"n":1.50}]},"1":{}}';
  const saved = await server.put(at('versioned'), `{"description":"d","version":"2","schemas":${schemas}}`);
  expect(saved.text).toContain(`"schemas":${schemas}`);
  expect((await succeed(server.get(`${at('versioned')}/sample`))).body).toContain('{"n":1.50}');
  for (const bad of [[], { 1: 'text' }]) {
    expect(pathsOf(await server.put(at('versioned'), { description, schemas: bad }))).toEqual(['schemas']);
  }
});

test('sorted by name, the catalog pages both ways past any name', async () => {
  for (const type of ['-b', '-a', '.c']) await succeed(server.put(at(type), { description }));
  const page = (cursor = '') => succeed(server.get(`/v1/event-types?sort=type&limit=1&cursor=${cursor}`));
  const first = await page();
  const second = await page(first.nextCursor);
  const pages = [first, second, await page(second.nextCursor), await page(second.prevCursor), await page('.b')];
  expect(pages.map(({ data }) => data[0].type)).toEqual(['-a', '-b', '.c', '-a', '.c']);
});

test('customers see a type with feature flags only through a link that has one of them', async () => {
  await succeed(server.put(at('flagged'), { description, featureFlags: ['beta', 'pro'] }));
  const tenant = await server.tenant();
  const seenWith = async (featureFlags?: string[]) => {
    const link = server.as((await succeed(tenant.post('/portal-links', { featureFlags }))).token);
    const { text } = await link.get('/v1/event-types?limit=1000');
    return [text.includes('"flagged"'), (await link.get(at('flagged'))).status];
  };
  expect(await typesIn()).toContain('flagged');
  expect(await seenWith(['pro', 'other'])).toEqual([true, 200]);
  for (const flags of [undefined, ['other']]) expect(await seenWith(flags)).toEqual([false, 404]);
});
