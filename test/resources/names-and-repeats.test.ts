import { randomUUID } from 'node:crypto';
import { Api, succeed, TenantApi } from '../support/api.js';
import { heldAnswers } from '../support/held-answers.js';
import type { Receiver } from '../support/receiver.js';
import type { Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { createKey } from './auth/credentials.js';

const HOUR = 3_600_000;

let server: Server;
let receiver: Receiver;
let url: string;
let tenant: TenantApi;

beforeAll(async () => {
  [server, receiver] = await Promise.all([startServer(), startReceiver()]);
  url = receiver.url;
});

beforeEach(async () => {
  tenant = await server.tenant();
});

const newName = () => `name-${randomUUID()}`;
const named = (name: string, api: Api = server) => new TenantApi(api, name);
const outcomeOf = ({ status, body }: { status: number; body: any }) => `${status} ${body?.code ?? ''}`.trim();
const tenantOfEvent = async (id: string) =>
  (await server.sql('SELECT tenant_id FROM hooklane.events WHERE id = $1', [id]))[0].tenant_id;

describe("a tenant's alias", () => {
  test('works in paths, fields and parameters, at its longest too', async () => {
    const alias = newName().padEnd(256, '.');
    const created = await server.post('/v1/tenants', `{"alias":"${alias}","metadata":{"n":1.0},"throttleRate":5}`);
    const { id } = created.body;
    expect([created.status, id]).toEqual([201, expect.stringMatching(/^app_\w{26}$/)]);
    expect((await named(alias).get()).text).toBe(created.text);
    expect(created.text).toContain('"metadata":{"n":1.0}');
    expect(await succeed(named(alias).put('', { name: 'Acme' }))).toMatchObject({ id, alias, throttleRate: 5 });
    expect((await named(alias).subscribe({ url })).created.tenantId).toBe(id);
    expect(await tenantOfEvent(await named(alias).publish())).toBe(id);
    await server.sql(`SELECT hooklane.publish($1, 'by.sql', '{}')`, [alias]);
    await waitFor(async () => (await succeed(named(id).get('/events?type=by.sql'))).data.length === 1);

    const key = await createKey(server, 'publisher', alias);
    expect(key.tenant).toBe(id);
    expect((await succeed(server.get(`/v1/keys?tenant=${alias}`))).data).toMatchObject([{ id: key.id }]);
    expect(await tenantOfEvent(await named(alias, server.as(key.key)).publish())).toBe(id);
  });

  test.each(['', 'a b', 'a/b', '..', 'é', 'a'.repeat(257)])('must not be %j', async (alias) => {
    expect((await tenant.put('', { alias })).body.errors).toMatchObject([{ path: 'alias' }]);
  });

  test('shares one namespace with ids, also with those from before aliases', async () => {
    const [alias, other] = [newName(), await server.tenant()];
    await succeed(other.put('', { alias }));
    const answers = [
      await tenant.put('', { alias, name: 'Not saved' }),
      await tenant.put('', { alias: other.id }),
      await tenant.put('', { alias: 'default' }),
      await server.post('/v1/tenants', { alias }),
      await server.post('/v1/tenants', { id: alias }),
      await server.post('/v1/tenants', { id: other.id }),
    ];
    expect(answers.map(outcomeOf)).toEqual([
      ...Array(4).fill('409 alias_taken'),
      ...Array(2).fill('409 tenant_exists'),
    ]);
    expect(await succeed(tenant.get())).toMatchObject({ alias: null, name: null });
    expect((await succeed(tenant.put('', { alias: tenant.id }))).alias).toBe(tenant.id);
    expect((await succeed(tenant.put('', { alias: null }))).alias).toBeNull();
    expect(outcomeOf(await other.put('', { alias: tenant.id }))).toBe('409 alias_taken');
  });

  test('goes to one of those who race for it', async () => {
    for (let round = 0; round < 5; round++) {
      const name = newName();
      const bodies = [{ id: name }, { alias: name }, { alias: name }, { id: name }];
      const answers = await Promise.all(bodies.map((body) => server.post('/v1/tenants', body)));
      expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
    }
  });

  test('is free as soon as its tenant is deleted', async () => {
    const alias = newName();
    await succeed(tenant.put('', { alias }));
    await named(alias).publish();
    await succeed(named(alias).delete());
    expect(outcomeOf(await named(alias).post('/events', { type: 'a', data: 1 }))).toBe('404 not_found');
    const { id } = await succeed(server.post('/v1/tenants', { alias }));
    expect(await tenantOfEvent(await named(alias).publish())).toBe(id);
  });

  test('that has moved leads to its new tenant at once, though no process was told', async () => {
    const [alias, next] = [newName(), await server.tenant()];
    const [oldKey, newKey] = await Promise.all([tenant, next].map(({ id }) => createKey(server, 'publisher', id)));
    const move = async (from: TenantApi, to: TenantApi) => {
      await succeed(from.put('', { alias: null }));
      await succeed(to.put('', { alias }));
    };
    await succeed(tenant.put('', { alias }));
    await named(alias).publish();
    await move(tenant, next);
    expect((await succeed(named(alias).get())).id).toBe(next.id);
    expect(await tenantOfEvent(await named(alias).publish())).toBe(next.id);

    await move(next, tenant);
    const refusal = await named(alias, server.as(newKey.key)).post('/events', { type: 'a', data: 1 });
    expect([refusal.status, refusal.text.includes(tenant.id)]).toEqual([404, false]);
    await move(tenant, next);
    expect(await tenantOfEvent(await named(alias, server.as(newKey.key)).publish())).toBe(next.id);
    expect((await named(alias, server.as(oldKey.key)).post('/events', { type: 'a', data: 1 })).status).toBe(404);

    await succeed(next.put('', { alias: null }));
    await succeed(named(alias).put(''));
    expect(await tenantOfEvent(await named(alias).publish())).toBe(alias);
  });

  test('costs a publish no look-up once it is known', async () => {
    const alias = newName();
    await succeed(tenant.put('', { alias }));
    await named(alias).publish();
    await server.sql('ALTER TABLE hooklane.tenant_names RENAME TO out_of_reach');
    try {
      for (const name of [alias, tenant.id]) expect(await tenantOfEvent(await named(name).publish())).toBe(tenant.id);
    } finally {
      await server.sql('ALTER TABLE hooklane.out_of_reach RENAME TO tenant_names');
    }
  });

  test("is the same as none to another tenant's credentials", async () => {
    const [alias, unused, other] = [newName(), newName(), await server.tenant()];
    await succeed(other.put('', { alias }));
    await named(alias).publish();
    const { key } = await createKey(server, 'publisher', tenant.id);
    const detailsFor = async (name: string) => {
      const api = named(name, server.as(key));
      const answers = [await api.get('/events'), await api.post('/events', { type: 'a', data: 1 })];
      return answers.map(({ status, body }) => `${status} ${body.detail.replace(name, '')}`);
    };
    expect(await detailsFor(alias)).toEqual(await detailsFor(unused));
  });
});

test("tenants are paged from a tenant's id, and from a generated one after it is gone", async () => {
  const ids: string[] = [];
  for (let count = 0; count < 3; count++) ids.push((await succeed(server.post('/v1/tenants'))).id);
  const page = async (query: string) =>
    (await succeed(server.get(`/v1/tenants?${query}`))).data.map(({ id }: any) => id);
  expect(await page(`order=asc&cursor=${tenant.id}`)).toEqual(ids);
  await server.sql('DELETE FROM hooklane.tenants WHERE id = $1', [ids[1]]);
  expect(await page(`order=asc&cursor=${ids[1]}`)).toEqual([ids[2]]);
  expect(await page(`order=asc&limit=2&cursor=-${ids[1]}`)).toEqual([tenant.id, ids[0]]);
});

describe("a subscription's alias and external id", () => {
  const NAMES = { alias: 'orders', externalId: 'ep_2abc' };

  test('work wherever its id does', async () => {
    const subscription = await tenant.subscribe({ url, ...NAMES });
    const eventId = await tenant.publish();
    await subscription.deliveries('succeeded');
    for (const name of Object.values(NAMES)) {
      for (const path of ['', '/secret', '/headers', `/deliveries/${eventId}`]) {
        expect((await tenant.get(`/subscriptions/${name}${path}`)).body).toEqual(await succeed(subscription.get(path)));
      }
      const sent = await tenant.publish({ subscriptionId: name });
      expect((await succeed(tenant.get(`/events/${sent}`))).subscriptionId).toBe(subscription.id);
      await succeed(tenant.get(`/notifications?subscriptionId=${name}`));
      const tried = await succeed(tenant.post('/subscriptions/test', { subscriptionId: name }));
      expect(tried.request.headers['hooklane-subscription-id']).toBe(subscription.id);
    }
    expect(await succeed(tenant.post('/subscriptions/orders/pause'))).toMatchObject({ id: subscription.id, ...NAMES });
  });

  test('are unique together within a tenant, and mean nothing in another', async () => {
    await tenant.subscribe({ url, ...NAMES });
    const second = await tenant.subscribe({ url });
    for (const names of [{ alias: 'orders' }, { alias: 'ep_2abc' }, { externalId: 'orders' }]) {
      expect(outcomeOf(await tenant.post('/subscriptions', { url, ...names }))).toBe('409 alias_taken');
      expect(outcomeOf(await second.patch('', names))).toBe('409 alias_taken');
    }
    expect((await second.patch('', { alias: 'sub_mine' })).status).toBe(422);
    const racers = [{ alias: 'one' }, { externalId: 'one' }, { alias: 'one' }];
    const raced = await Promise.all(racers.map((names) => tenant.post('/subscriptions', { url, ...names })));
    expect(raced.map(({ status }) => status).sort()).toEqual([201, 409, 409]);

    const other = await server.tenant();
    expect((await other.get('/subscriptions/orders')).status).toBe(404);
    expect((await other.subscribe({ url, ...NAMES })).created).toMatchObject(NAMES);
  });

  test('can be sent back, changed and cleared, and are free after a delete', async () => {
    const { created } = await tenant.subscribe({ url, ...NAMES });
    expect(await succeed(tenant.patch('/subscriptions/orders', created))).toMatchObject(NAMES);
    await succeed(tenant.patch('/subscriptions/orders', { alias: 'invoices' }));
    expect((await tenant.get('/subscriptions/orders')).status).toBe(404);
    expect((await succeed(tenant.get('/audit'))).data[0].changes).toEqual({
      alias: { from: 'orders', to: 'invoices' },
    });
    expect((await succeed(tenant.patch('/subscriptions/invoices', { alias: null }))).alias).toBeNull();
    await succeed(tenant.delete('/subscriptions/ep_2abc'));
    await tenant.subscribe({ url, ...NAMES });
  });
});

test('a subscription that is created archived gets nothing until it is unarchived', async () => {
  const subscription = await tenant.subscribe({ url, status: 'archived' });
  await tenant.publish();
  await succeed(subscription.post('/unarchive'));
  const id = await tenant.publish();
  await subscription.deliveries('succeeded');
  expect((await succeed(subscription.get('/deliveries'))).data).toMatchObject([{ eventId: id }]);
});

test('only a header that was given as readable is read back, and never a credential', async () => {
  const readable = (value: string) => ({ value, readable: true });
  const headers = { 'X-Stage': readable('blue'), 'x-old': 'old-secret', Authorization: readable('Key abc') };
  const subscription = await tenant.subscribe({ url, headers });
  const read = () => succeed(subscription.get('/headers'));
  expect(await read()).toEqual({ headers: { 'x-stage': 'blue' }, hidden: ['x-old', 'authorization'] });
  for (const { text } of [await subscription.get(), await tenant.get('/audit')]) expect(text).not.toContain('blue');
  await succeed(subscription.post('/test'));
  expect(receiver.requests.at(-1)?.headers).toMatchObject({ 'x-stage': 'blue', authorization: 'Key abc' });

  await succeed(subscription.patch('', { headers: { 'x-stage': '[hidden]', 'x-old': readable('[hidden]') } }));
  expect((await read()).headers).toEqual({ 'x-stage': 'blue' });
  await succeed(subscription.patch('', { headers: { 'x-stage': 'now-secret', 'x-old': readable('new') } }));
  expect((await read()).headers).toEqual({ 'x-old': 'new' });
});

describe('a POST with an Idempotency-Key', () => {
  const keyed = (key = 'one') => ({ 'idempotency-key': key });
  const create = (body: object = { url }, key?: string, api: Api = tenant) =>
    api.post('/subscriptions', body, keyed(key));
  const count = async () => (await succeed(tenant.get('/subscriptions'))).data.length;
  const stored = (id = tenant.id) =>
    server.sql('SELECT * FROM hooklane.idempotent_requests WHERE tenant_id = $1', [id]);

  /** Runs `work` while the database fails whenever the condition holds for an update of a key's row. */
  async function failingWhen<Result>(condition: string, work: () => Promise<Result>) {
    await server.sql(`
      CREATE FUNCTION hooklane.fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
      CREATE TRIGGER fail BEFORE UPDATE ON hooklane.idempotent_requests FOR EACH ROW WHEN (${condition})
        EXECUTE FUNCTION hooklane.fail()`);
    try {
      return await work();
    } finally {
      await server.sql('DROP FUNCTION hooklane.fail CASCADE');
    }
  }

  test('is done once, and answered again byte for byte from a copy that is encrypted', async () => {
    const send = () => tenant.post('/subscriptions', `{"url":"${url}","metadata":1.0}`, keyed());
    const [first, second] = [await send(), await send()];
    expect([second.status, second.text]).toEqual([201, first.text]);
    expect([first, second].map(({ headers }) => headers.get('idempotent-replayed'))).toEqual([null, 'true']);
    expect(second.headers.get('content-type')).toMatch(/^application\/json/);
    expect(await count()).toBe(1);
    const [{ sealed_answer: sealed }] = await stored();
    expect(sealed.toString('latin1')).not.toContain(first.body.secret);
  });

  test('is told apart by its credentials, key and URL, and refused with another body', async () => {
    const manager = tenant.as((await createKey(server, 'manager', tenant.id)).key);
    const other = await server.tenant();
    const answers = [await create(), await create({ url }, 'two'), await create({ url }, 'one', manager)];
    answers.push(await create({ url }, 'one', other));
    expect(new Set(answers.map(({ body }) => body.id)).size).toBe(4);
    expect(outcomeOf(await create({ url, name: 'Other' }))).toBe('409 idempotency_conflict');
    expect((await create({ url }, 'k'.repeat(256))).body.errors).toMatchObject([{ path: 'Idempotency-Key' }]);
  });

  test('can be sent again after a refusal, or a fault that changed nothing', async () => {
    expect((await create({ url: 'nonsense' })).status).toBe(422);
    expect((await failingWhen('NEW.has_committed', create)).status).toBe(503);
    expect([await count(), (await create()).status, await count()]).toEqual([0, 201, 1]);
  });

  test('makes its repeats wait, and they hold no connection meanwhile', async () => {
    const held = heldAnswers();
    const slow = await startReceiver(held.answer);
    const subscription = await tenant.subscribe({ url: slow.url });
    const repeats = Array.from({ length: 20 }, () => subscription.post('/test', {}, keyed()));
    await slow.received();
    expect(await count()).toBe(1);
    held.release(200);
    const answers = await Promise.all(repeats);
    expect([...new Set(answers.map(({ status, body }) => `${status} ${body.id}`))]).toEqual([
      expect.stringMatching(/^200 att_/),
    ]);
    expect(slow.requests).toHaveLength(1);
  });

  test('takes the work over from a process that died before changing anything', async () => {
    const { id } = (await create()).body;
    await succeed(tenant.delete(`/subscriptions/${id}`));
    const asIfRunning = `has_committed = false, sealed_answer = NULL, leased_until = hooklane.now() + interval '300 ms'`;
    await server.sql(`UPDATE hooklane.idempotent_requests SET ${asIfRunning} WHERE tenant_id = $1`, [tenant.id]);
    expect([(await create()).status, await count()]).toEqual([201, 1]);
  });

  test('changes nothing once a repeat has taken it over', async () => {
    const { id } = await tenant.subscribe({ url });
    await server.sql(`
      CREATE FUNCTION hooklane.take_over() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN NEW.holder := 'another'; RETURN NEW; END $$;
      CREATE TRIGGER take_over BEFORE INSERT ON hooklane.idempotent_requests FOR EACH ROW
        EXECUTE FUNCTION hooklane.take_over()`);
    const answer = await tenant.post(`/subscriptions/${id}/pause`, {}, keyed());
    await server.sql('DROP FUNCTION hooklane.take_over CASCADE');
    expect(outcomeOf(answer)).toBe('409 request_in_progress');
    expect((await succeed(tenant.get(`/subscriptions/${id}`))).status).toBe('active');
  });

  test('is not done twice when its answer could not be stored', async () => {
    expect((await failingWhen('NEW.sealed_answer IS NOT NULL', create)).status).toBe(201);
    await server.advance(11_000);
    expect([outcomeOf(await create()), await count()]).toEqual(['409 answer_lost', 1]);
  });

  test('is forgotten with its tenant, even if its path names none', async () => {
    const { id } = await succeed(server.post('/v1/tenants', {}, keyed()));
    await succeed(server.post('/v1/keys', { name: 'Reader', role: 'viewer', tenant: id }, keyed()));
    await succeed(named(id).post('/portal-links', {}, keyed()));
    expect(await stored(id)).toHaveLength(3);
    await succeed(named(id).delete());
    await waitFor(async () => (await stored(id)).length === 0);
  });

  test('is forgotten after a day', async () => {
    const [first] = [await create(), await create({ url }, 'two')];
    await server.advance(23 * HOUR);
    expect((await create()).text).toBe(first.text);
    await server.advance(HOUR);
    expect((await create()).body.id).not.toBe(first.body.id);
    await waitFor(async () => (await stored()).length === 1);
  });
});
