import { firstIdAt } from '../../../src/core/ids/id.js';
import { type Api, succeed, type TenantApi } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

const RETRY_LATER = { schedule: ['1h'] };

let server: Server;
let tenant: TenantApi;
/** Answers with the status that the first event's data names, or 200. */
let receiver: Awaited<ReturnType<typeof startReceiver>>;

beforeAll(async () => {
  server = await startServer();
  receiver = await startReceiver(({ body }) => Number(/"answer":(\d+)/.exec(body)?.[1] ?? 200));
});
beforeEach(async () => {
  tenant = await server.tenant();
});

const list = async (api: Api, path: string) => (await succeed(api.get(path))).data;
const keyOf = (item: any) => item.id ?? item.eventId ?? item.subscriptionId ?? item.name;
const subscribe = (settings: object = {}) => tenant.subscribe({ url: receiver.url, retry: RETRY_LATER, ...settings });

/** Follows one of the two cursors to its end. */
async function follow(api: Api, path: string, way = 'nextCursor', start = '') {
  const pages = [];
  for (let cursor: string | null = start; cursor !== null; cursor = pages.at(-1)[way]) {
    pages.push(await succeed(api.get(`${path}&cursor=${cursor}`)));
  }
  return pages;
}

async function expectLists(api: Api, path: string, expected: Record<string, unknown[]>, pick = keyOf) {
  for (const [query, items] of Object.entries(expected)) {
    expect([query, (await list(api, `${path}?${query}`)).map(pick)]).toEqual([query, items]);
  }
}

describe('paging', () => {
  test('every list goes forward and back, in either order', async () => {
    const subscription = await subscribe();
    const [event] = await tenant.publishMany(3);
    await subscription.attempts(3);
    for (let n = 0; n < 2; n++) {
      const other = await subscribe({ eventTypes: ['other'] });
      await succeed(subscription.post(`/deliveries/${event}/retry`));
      await subscription.attempts(4 + n);
      await succeed(other.post('/pause'));
    }
    for (let n = 0; n < 3; n++) {
      await succeed(
        subscription.post('/replays', {
          since: new Date(await server.now()).toISOString(),
          until: new Date((await server.now()) + 1).toISOString(),
          only: 'failed',
        }),
      );
      await succeed(server.post('/v1/keys', { name: 'k', role: 'viewer', tenant: tenant.id }));
      await succeed(server.put(`/v1/event-types/paged.${n}`, { description: 'A type' }));
      await server.tenant();
    }
    const lists: [Api, string][] = [
      ...['events', 'event-summaries', `events/${event}/attempts`, 'subscriptions', 'stats', 'audit'].map(
        (path): [Api, string] => [tenant, `/${path}?`],
      ),
      ...['deliveries', 'attempts', 'replays'].map((path): [Api, string] => [subscription, `/${path}?`]),
      ...[`keys?tenant=${tenant.id}&`, 'tenants?', 'event-types?', 'formats?'].map((path): [Api, string] => [
        server,
        `/v1/${path}`,
      ]),
    ];
    const keysOf = (pages: any[]) => pages.map(({ data }) => data.map((item: any) => keyOf(item) ?? item.type));
    for (const [api, path] of lists) {
      const [descending] = keysOf([await succeed(api.get(`${path}order=desc`))]);
      for (const order of ['desc', 'asc']) {
        const query = `${path}order=${order}&limit=${(descending.length - 1) >> 1}`;
        const forward = await follow(api, query);
        const back = await follow(api, query, 'prevCursor', forward.at(-1).prevCursor);
        expect([query, keysOf(forward).flat()]).toEqual([
          query,
          order === 'desc' ? descending : descending.toReversed(),
        ]);
        expect([query, keysOf(back.toReversed())]).toEqual([query, keysOf(forward.slice(0, -1))]);
        expect(back.map(({ nextCursor }) => nextCursor).reverse()).toEqual(
          forward.slice(0, -1).map(({ nextCursor }) => nextCursor),
        );
        expect(forward[0].prevCursor).toBeNull();
      }
    }
  });

  test("an item's id is a cursor, and pages back with a minus in front", async () => {
    const [a, b, c, d] = await tenant.publishMany(4);
    await expectLists(tenant, '/events', {
      [`cursor=${c}`]: [b, a],
      [`cursor=-${b}`]: [d, c],
      [`cursor=-${a}&limit=2`]: [c, b],
      [`cursor=${b}&order=asc`]: [c, d],
      [`cursor=-${c}&order=asc`]: [a, b],
      [`cursor=-${d}`]: [],
    });
    for (const [query, path] of [
      ['cursor=-', 'cursor'],
      [`cursor=--${a}`, 'cursor'],
      ['order=up', 'order'],
    ]) {
      expect(await tenant.get(`/events?${query}`)).toMatchObject({ status: 422, body: { errors: [{ path }] } });
    }
  });

  test('a filter without an index stops after a stretch of rows, and its cursors lead on to every match', async () => {
    const { id } = await subscribe({ status: 'paused' });
    const start = firstIdAt('evt', await server.now());
    const rows = `FROM generate_series(1, 10100) n, concat('${start}', lpad(n::text, 16, '0')) id`;
    // The label is common in the tenant, and on only the first and last of this subscription's events.
    await server.sql(`
      INSERT INTO hooklane.events (tenant_id, id, type, received_at, timestamp, labels, data)
      SELECT '${tenant.id}', id, 'a', now(), now(), CASE WHEN n = 1 OR n > 10099 THEN '{"k":"v"}'::jsonb END, '{}' ${rows}
      UNION ALL SELECT '${tenant.id}', '${start}z' || lpad(n::text, 15, '0'), 'a', now(), now(), '{"k":"v"}', '{}' FROM generate_series(1, 2000) n;
      INSERT INTO hooklane.deliveries (subscription_id, event_id, type, status, attempts, finished_at)
      SELECT '${id}', id, 'a', 'succeeded', 1, now() ${rows}`);
    const [first, last] = [1, 10100].map((n) => start + String(n).padStart(16, '0'));
    const path = `/subscriptions/${id}/deliveries?label=k:v`;
    const keysOf = (pages: any[]) => pages.map(({ data }) => data.map(keyOf));
    expect(keysOf(await follow(tenant, `${path}&order=asc`))).toEqual([[first], [last]]);
    expect(keysOf(await follow(tenant, path, 'prevCursor', `-${first}`))).toEqual([[], [last]]);
  });
});

describe('deliveries', () => {
  test('each state has a filter, and a count that agrees with it', async () => {
    const subscription = await subscribe();
    const succeeded = await tenant.publish({ type: 'email.Opened', labels: { region: 'eu' } });
    const retrying = await tenant.publish({ type: 'email_50%', data: { answer: 500 }, labels: { region: 'eu' } });
    const deliverAt = new Date((await server.now()) + 3_600_000).toISOString();
    const [pending, skipped] = await tenant.publishMany(2, { deliverAt });
    await succeed(subscription.post(`/deliveries/${skipped}/skip`));
    await subscription.attempts(2);
    await expectLists(subscription, '/deliveries', {
      'state=pending': [pending],
      'state=retrying': [retrying],
      'state=succeeded': [succeeded],
      'state=skipped': [skipped],
      'state=failed': [],
      'status=pending': [pending, retrying],
      'label=region:eu': [retrying, succeeded],
      'label=region:eu&state=retrying': [retrying],
      'label=region:us&state=retrying': [],
      'typeContains=OPEN': [succeeded],
      'typeContains=_': [retrying],
      'typeContains=%25': [retrying],
      'typeContains=l.s': [skipped, pending],
      'typeContains=[': [],
    });
    await expectLists(tenant, '/events', { 'typeContains=open': [succeeded], 'typeContains=l_': [retrying] });
    const none = { pending: 0, retrying: 0, succeeded: 0, failed: 0, skipped: 0, expired: 0, capped: [] };
    const counts = (query = '') => succeed(subscription.get(`/delivery-counts?${query}`));
    expect(await counts()).toEqual({ ...none, pending: 1, retrying: 1, succeeded: 1, skipped: 1 });
    expect(await counts('typeContains=sent')).toEqual({ ...none, pending: 1, skipped: 1 });
    expect(await counts(`since=${deliverAt}`)).toEqual(none);
  });

  test('every member of a batch that failed is retrying, and finds the attempt', async () => {
    const subscription = await subscribe({ batch: { maxEvents: 3, maxWait: '1m' } });
    const ids = await tenant.publishMany(3, { data: { answer: 503 } });
    const [attempt] = await subscription.attempts();
    await expectLists(subscription, '/deliveries', { 'state=retrying&order=asc': ids, 'state=pending': [] });
    expect(await succeed(subscription.get('/delivery-counts'))).toMatchObject({ pending: 0, retrying: 3 });
    for (const id of ids) expect(await list(tenant, `/events/${id}/attempts`)).toEqual([attempt]);
  });

  test('lists show the start of large data, and the states of an event', async () => {
    const [subscription] = [await subscribe(), await subscribe(), await subscribe({ status: 'paused' })];
    const id = await tenant.publish({ data: 'é'.repeat(200_000) });
    const preview = `"${'é'.repeat(119)}`;
    await waitFor(async () => {
      expect(await list(tenant, '/event-summaries')).toMatchObject([
        { id, preview, bytes: 400_002, deliveries: { succeeded: 2, pending: 1 } },
      ]);
      return true;
    });
    expect(await list(subscription, '/deliveries?include=preview')).toMatchObject([{ preview, state: 'succeeded' }]);
    expect((await list(subscription, '/deliveries'))[0]).not.toHaveProperty('preview');
  });
});

describe('attempts', () => {
  test('are filtered by class, trigger, and the type and labels of their events', async () => {
    const subscription = await subscribe();
    const events = [
      { type: 'a.one', data: { answer: 204 }, labels: { region: 'eu' } },
      { type: 'a.two', data: { answer: 404 }, labels: { region: 'eu' } },
      { type: 'b.one', data: { answer: 503 } },
    ];
    const ids = [];
    for (const event of events) await subscription.attempts(ids.push(await tenant.publish(event)));
    await succeed(subscription.post('/test', { eventType: 'c' }));
    const expected = {
      'statusClass=2xx': [200, 204],
      'statusClass=4xx': [404],
      'statusClass=none': [],
      'trigger=manual': [200],
      'trigger=scheduled': [503, 404, 204],
      'type=a.two,b.*': [503, 404],
      'label=region:eu': [404, 204],
      'label=region:eu&outcome=failed': [404],
      [`label=region:eu&eventId=${ids[2]}`]: [],
    };
    await expectLists(subscription, '/attempts', expected, ({ statusCode }) => statusCode);
  });

  test("an event's are listed across subscriptions, and read by the event alone", async () => {
    const closed = await startReceiver((_request, response) => void response.destroy());
    const [good, bad] = [await subscribe(), await subscribe({ url: closed.url })];
    const id = await tenant.publish();
    const [[sent], [lost]] = [await good.attempts(), await bad.attempts()];
    const other = await tenant.publish();
    expect(sent).toMatchObject({ subscriptionId: good.id, trigger: 'scheduled' });
    await expectLists(tenant, `/events/${id}/attempts`, {
      'order=asc': [sent.id, lost.id].sort(),
      'statusClass=none': [lost.id],
      'outcome=succeeded': [sent.id],
      [`subscriptionId=${bad.id}`]: [lost.id],
    });
    expect(await succeed(tenant.get(`/events/${id}/attempts/${lost.id}`))).toEqual(lost);
    expect((await tenant.get(`/events/${other}/attempts/${lost.id}`)).status).toBe(404);
    expect((await (await server.tenant()).get(`/events/${id}/attempts`)).status).toBe(404);
  });
});

describe("an attempt's body", () => {
  const bodyOf = (subscription: Api, { id }: { id: string }) => succeed(subscription.get(`/attempts/${id}/body`));

  test.each<[string, object, string]>([
    ['an envelope', {}, '"data":{"b":1.10,"a":8202522731445525542}'],
    ['a batch', { batch: { maxEvents: 2, maxWait: '1m' } }, '"data":[1],"labels":{"a":["b","c"]}'],
    ['JSON Lines', { batch: { maxEvents: 2, maxWait: '1m', encoding: 'jsonl' } }, '"data":"é"'],
    ["a vendor's format", { format: 'stripe' }, '"data":{}'],
    ['raw text', { body: 'data' }, '"raw":{"text":"a, b\\n","contentType":"text/csv"}'],
  ])('is rendered again as it was sent: %s', async (_name, settings, content) => {
    const own = await startReceiver();
    const subscription = await subscribe({ url: own.url, ...settings });
    const event = `{"type":"a",${content}}`;
    await succeed(tenant.post('/events/batch', `[${'batch' in settings ? `${event},${event}` : event}]`));
    const [attempt] = await subscription.attempts();
    const text = own.requests[0].body;
    expect(await bodyOf(subscription, attempt)).toEqual({
      source: 'rendered',
      text,
      truncated: false,
      mayDiffer: false,
    });
  });

  test('is the stored one after a transform, runs no later transform, and is gone with the data', async () => {
    const transform = 'function transform() { return { changed: true }; }';
    const [plain, transformed] = [await subscribe({ body: 'data' }), await subscribe({ body: 'data', transform })];
    const id = await tenant.publish({ data: { secret: 'private' } });
    const [[first], [second]] = [await plain.attempts(), await transformed.attempts()];
    await succeed(plain.patch('', { transform }));
    expect(await bodyOf(plain, first)).toMatchObject({
      source: 'rendered',
      text: '{"secret":"private"}',
      mayDiffer: true,
    });
    expect(await bodyOf(transformed, second)).toMatchObject({ source: 'stored', text: '{"changed":true}' });

    await succeed(tenant.delete(`/events/${id}/data`));
    expect(await bodyOf(plain, first)).toMatchObject({ source: 'erased', text: null });
    expect(await bodyOf(transformed, second)).toMatchObject({ source: 'erased', text: null });
    expect(await list(tenant, '/event-summaries')).toMatchObject([{ preview: null }]);
    expect(await list(plain, '/deliveries?include=preview')).toMatchObject([{ preview: null }]);
  });
});

describe('why a subscription did not get an event', () => {
  const reasonsOf = async (id: string, query = '') =>
    (await list(tenant, `/events/${id}/routing?order=asc&${query}`)).map(
      ({ reason, basis }: any) => `${reason} ${basis}`,
    );

  test('each has its reason, also after its settings have changed', async () => {
    const wanted = await subscribe();
    await subscribe({ status: 'paused' });
    const byType = await subscribe({ eventTypes: ['contact.*'] });
    const byLabel = await subscribe({ labels: { region: ['us', 'ca'] } });
    const byFilter = await subscribe({ filter: 'data.n > 1' });
    await subscribe({ filter: 'data.missing > 1' });
    const archived = await subscribe();
    await succeed(archived.post('/archive'));
    const id = await tenant.publish({ data: { n: 1 }, labels: { region: 'eu' } });
    await wanted.attempts();
    await subscribe();
    const reasons = ['routed', 'paused', 'type', 'label', 'filter', 'filter_error', 'archived', 'created_later'];
    expect(await reasonsOf(id)).toEqual(reasons.map((reason) => `${reason} unchanged`));
    expect(await list(tenant, `/events/${id}/routing?subscriptionId=${byLabel.id}`)).toMatchObject([
      { message: 'It asked for the label "region" to be "us" or "ca", and the event has "eu".', delivery: null },
    ]);
    expect(await list(tenant, `/events/${id}/routing?routed=true`)).toMatchObject([
      { delivery: { state: 'pending' } },
      { delivery: { state: 'succeeded' } },
    ]);

    await succeed(byType.patch('', { eventTypes: ['other'] }));
    await succeed(byType.patch('', { eventTypes: null }));
    await succeed(byLabel.patch('', { name: 'Renamed' }));
    await succeed(byFilter.patch('', { filter: null }));
    await succeed(archived.post('/unarchive'));
    expect(await reasonsOf(id, 'routed=false')).toEqual([
      'type earlier_settings',
      'label unchanged',
      'filter earlier_settings',
      'filter_error unchanged',
      'archived earlier_settings',
      'created_later unchanged',
    ]);

    await server.sql(
      `INSERT INTO hooklane.audit_entries (id, tenant_id, actor, action, resource_type, resource_id, changes, created_at)
       SELECT $1 || lpad(n::text, 16, '0'), $2, '{}', 'subscription.updated', 'subscription', $3, '{}', now()
       FROM generate_series(1, 500) n`,
      [firstIdAt('aud', await server.now()), tenant.id, byType.id],
    );
    expect(await reasonsOf(id, `subscriptionId=${byType.id}`)).toEqual(['unknown present_settings']);
    await succeed(tenant.delete(`/events/${id}/data`));
    expect((await reasonsOf(id))[5]).toBe('erased unchanged');
    const addressed = await tenant.publish({ subscriptionId: byLabel.id });
    expect((await reasonsOf(addressed)).slice(2, 4)).toEqual(['other_subscription unchanged', 'routed unchanged']);
  });

  test('a page ends after ten costly filters, and the next goes on', async () => {
    for (let n = 0; n < 12; n++) await subscribe({ filter: 'data.text == ""' });
    const id = await tenant.publish({ data: { text: 'x'.repeat(140_000) } });
    const pages = await follow(tenant, `/events/${id}/routing?limit=1000`);
    expect(pages.map(({ data }) => data.map(({ reason }: any) => reason))).toEqual([
      Array(10).fill('filter'),
      ['filter', 'filter'],
    ]);
  });
});

describe('search', () => {
  const found = async (text: string) =>
    (await list(server, `/v1/search?q=${encodeURIComponent(text)}`)).map(({ kind, id }: any) => `${kind} ${id}`);

  test('finds tenants by part of a name, in which no character is special', async () => {
    const names = ['Émile 100% Ltd', 'Émile 1000 Ltd', 'snake_case (a.b) \\d'];
    const ids: string[] = [];
    for (const name of names) ids.push((await server.tenant({ name, alias: `named-${ids.length}` })).id);
    const expected = {
      'éMILE 100': [1, 0],
      '100%': [0],
      '%': [0],
      e_c: [2],
      mile_1: [],
      '(a.b) \\d': [2],
      '.*': [],
      ' named-1 ': [1],
    };
    for (const [text, indexes] of Object.entries(expected)) {
      const matches = indexes.map((index) => ids[index]);
      await expectLists(server, '/v1/tenants', { [`q=${encodeURIComponent(text)}`]: matches });
      expect([text, await found(text)]).toEqual([text, matches.map((id) => `tenant ${id}`)]);
    }
    for (const q of ['', '%20', '%00']) {
      expect(await server.get(`/v1/search?q=${q}`)).toMatchObject({ status: 422, body: { errors: [{ path: 'q' }] } });
    }
  });

  test('finds any id and part of a host, and nothing that is deleted or secret', async () => {
    const own = await startReceiver();
    const url = `${own.url}/inbox?token=private`;
    const subscription = await subscribe({ url, alias: 'billing-hook', batch: { maxEvents: 1 } });
    const eventId = await tenant.publish({ externalId: 'order-7' });
    const [{ id: attemptId, batchId }] = await subscription.attempts();
    for (const text of [subscription.id, 'billing-hook', `0.1:${own.port}`, url]) {
      expect([text, await found(text)]).toEqual([text, [`subscription ${subscription.id}`]]);
    }
    for (const text of [eventId, 'order-7']) expect(await found(text)).toEqual([`event ${eventId}`]);
    for (const [kind, id] of [
      ['attempt', attemptId],
      ['batch', batchId],
    ]) {
      expect(await list(server, `/v1/search?q=${id}`)).toMatchObject([
        { kind, id, eventId, tenantId: tenant.id, subscriptionId: subscription.id, url: `${own.url}/inbox?token=***` },
      ]);
    }
    for (const text of ['inbox', 'private']) expect(await found(text)).toEqual([]);
    for (let n = 0; n < 21; n++) await subscribe({ status: 'paused' });
    expect(await succeed(server.get('/v1/search?q=127.0'))).toMatchObject({ data: { length: 20 }, truncated: true });

    await succeed(server.delete(`/v1/tenants/${tenant.id}`));
    for (const text of [subscription.id, eventId, attemptId, batchId]) expect(await found(text)).toEqual([]);
  });
});
