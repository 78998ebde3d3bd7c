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
  for (let cursor = start; cursor !== null; cursor = pages.at(-1)[way]) {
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
