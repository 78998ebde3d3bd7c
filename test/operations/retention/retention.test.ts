import pg from 'pg';
import { days, hours, minutes } from '../../../src/core/time/duration.js';
import { succeed, type TenantApi } from '../../support/api.js';
import { queryOnce } from '../../support/postgres.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

let server: Server;
let tenant: TenantApi;
let url: string;

beforeAll(async () => {
  server = await startServer({ HOOKLANE_RETENTION: '3d' });
  url = (await startReceiver()).url;
});
beforeEach(async () => {
  tenant = await server.tenant();
});

/** Moves the clock, and waits until retention has run at the new time. */
async function pass(ms: number) {
  await server.advance(ms);
  const ran = `SELECT FROM hooklane.schedules WHERE name = 'retention' AND due_at > hooklane.now()`;
  await waitFor(async () => (await server.sql(ran)).length > 0);
}

async function metric(series: string) {
  const line = (await server.get('/metrics')).text.split('\n').find((each) => each.startsWith(`${series} `));
  return line === undefined ? undefined : Number(line.slice(series.length));
}

const metricBecomes = (series: string, value: number | undefined) =>
  waitFor(async () => (await metric(series)) === value);

/** The tables that have a row which mentions the text, whichever tables there are. */
async function tablesMentioning(text: string) {
  const tables = await server.sql(
    `SELECT relname FROM pg_class WHERE relnamespace = 'hooklane'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition`,
  );
  const searches = tables.map(
    ({ relname }) => `SELECT '${relname}' AS name FROM hooklane.${relname} t WHERE strpos(t::text, $1) > 0`,
  );
  return (await server.sql(`${searches.join(' UNION ')} ORDER BY 1`, [text])).map(({ name }) => name);
}

async function expiredCounts() {
  const notices = await server.sql(
    `SELECT details FROM hooklane.notices WHERE tenant_id = $1 AND kind = 'expired' ORDER BY id`,
    [tenant.id],
  );
  return notices.map(({ details }) => details.expired);
}

describe('metrics from the database', () => {
  test('show the backlog, how overdue it is, statuses, unsent notices and the outbox', async () => {
    const paused = await tenant.subscribe({ url, status: 'paused', eventTypes: ['held'] });
    await tenant.publishMany(2, { type: 'held' });
    await server.sql(
      `INSERT INTO hooklane.notices (id, tenant_id, subscription_id, kind, details, created_at, email_due_at)
       VALUES ('ntc_later', $1, $2, 'failed', '{}', now(), 'infinity')`,
      [tenant.id, paused.id],
    );
    await server.sql(`INSERT INTO hooklane.outbox (operational, tenant_id, event) VALUES (false, $1, '{')`, [
      tenant.id,
    ]);
    await pass(hours(1));
    await metricBecomes('hooklane_backlog_deliveries', 2);
    await metricBecomes('hooklane_subscriptions{status="paused"}', 1);
    await metricBecomes('hooklane_notices_unsent', 1);
    await metricBecomes('hooklane_outbox_events{state="refused"}', 1);
    expect(await metric('hooklane_backlog_oldest_age_seconds')).toBe(0);

    const limited = await tenant.subscribe({ url, rateLimit: { requests: 1, per: '1h' } });
    await tenant.publishMany(2);
    await limited.attempts(1);
    await server.advance(minutes(10));
    const overdue = await waitFor(async () => {
      const seconds = (await metric('hooklane_backlog_oldest_age_seconds'))!;
      return seconds >= 600 && seconds;
    });
    expect(overdue).toBeLessThan(3600);
    await succeed(tenant.delete());
  });
});

describe('purging', () => {
  test("a deleted subscription loses its rows, and its neighbour and the tenant's events stay", async () => {
    const failing = await startReceiver(500);
    const settings = { url: failing.url, batch: { maxEvents: 2, maxWait: '30s' }, retry: { schedule: ['1h'] } };
    const [deleted, kept] = [await tenant.subscribe(settings), await tenant.subscribe({ url })];
    const [eventId] = await tenant.publishMany(2);
    await Promise.all([deleted.attempts(1), kept.deliveries('succeeded', 2)]);
    expect(await tablesMentioning(deleted.id)).toEqual(expect.arrayContaining(['attempts', 'batches', 'pending']));
    await succeed(deleted.delete());
    // Its deletion is on record, and may have been announced.
    const remaining = async () => (await tablesMentioning(deleted.id)).filter((table) => table !== 'events');
    await waitFor(async () => (await remaining()).join() === 'audit_entries');
    expect((await succeed(tenant.get(`/events/${eventId}`))).deliveries).toMatchObject([{ subscriptionId: kept.id }]);
    expect(await kept.attempts()).toHaveLength(2);
  });

  test('a deleted tenant loses everything, and its id starts afresh', async () => {
    const other = await server.tenant();
    const kept = await other.publish();
    const subscription = await tenant.subscribe({ url, eventTypes: ['a'] });
    const paused = await tenant.subscribe({ url, status: 'paused' });
    const first = await tenant.publish({ type: 'a', idempotencyKey: 'k' });
    await tenant.publishMany(5001);
    await subscription.deliveries('succeeded');
    await succeed(tenant.delete());
    await waitFor(() => succeed(tenant.put('')));

    for (const id of [subscription.id, paused.id, first]) expect(await tablesMentioning(id)).toEqual([]);
    expect((await succeed(tenant.get('/events'))).data).toEqual([]);
    expect(await tenant.publish({ type: 'b', idempotencyKey: 'k' })).not.toBe(first);
    expect((await other.get(`/events/${kept}`)).status).toBe(200);
  });
});

test('stats are the same once their minutes have been rolled up into hours and days', async () => {
  const subscription = await tenant.subscribe({ url });
  const start = await server.now();
  await server.sql(
    `INSERT INTO hooklane.attempt_minutes (subscription_id, minute, succeeded, failed, total_ms, slowest_ms)
     SELECT $1, date_trunc('minute', hooklane.now()) + n * interval '7 minutes', 2, n % 2, n * 2, n
     FROM generate_series(1, 450) n`,
    [subscription.id],
  );
  const period = `since=${new Date(start).toISOString()}&until=${new Date(start + days(3)).toISOString()}`;
  const read = () =>
    Promise.all(['1d', '3h'].map((bucket) => succeed(subscription.get(`/stats?${period}&bucket=${bucket}`))));
  const before = await read();
  expect(before[0].totals).toMatchObject({ succeeded: 900, failed: 225, slowestLatencyMs: 450 });
  await pass(days(2) + hours(5));
  const rolledDays = `SELECT FROM hooklane.attempt_totals WHERE subscription_id = $1 AND span_ms = ${days(1)}`;
  await waitFor(async () => (await server.sql(rolledDays, [subscription.id])).length >= 1);
  expect(await read()).toEqual(before);
});

describe('retention', () => {
  test('history is kept for the period, and is gone a day after it', async () => {
    const subscription = await tenant.subscribe({ url });
    const batching = await tenant.subscribe({ url, batch: { maxEvents: 2, maxWait: '1s' } });
    const succeeded = (count: number) =>
      Promise.all([subscription, batching].map((each) => each.deliveries('succeeded', count)));
    const old = await tenant.publish();
    await succeeded(1);
    await pass(days(3) - hours(1));
    const young = await tenant.publish();
    await succeeded(2);
    expect(await tablesMentioning(old)).toEqual(['attempts', 'deliveries', 'events', 'successes']);
    await pass(days(1) + hours(2));
    expect(await tablesMentioning(old)).toEqual([]);
    expect(await tablesMentioning(young)).toEqual(['attempts', 'deliveries', 'events', 'successes']);
    const stats = await succeed(subscription.get('/stats?since=2020-01-01T00:00:00Z'));
    expect(stats.totals.succeeded).toBe(1);
  });

  test('what is still pending expires, is counted and told of once, and stays visible for a week', async () => {
    const subscription = await tenant.subscribe({ url: `${url}?token=private`, status: 'paused' });
    const [eventId, second] = await tenant.publishMany(2500);
    const counter = 'hooklane_deliveries_finished_total{status="expired"}';
    const before = (await metric(counter)) ?? 0;
    await pass(days(40));
    expect((await tenant.get(`/events/${eventId}`)).status).toBe(404);
    expect(await succeed(subscription.get(`/deliveries/${eventId}`))).toMatchObject({ status: 'expired', attempts: 0 });
    const ofType = await succeed(subscription.get(`/deliveries?type=email.sent&cursor=${second}`));
    expect(ofType.data).toMatchObject([{ eventId }]);
    expect((await succeed(subscription.get('/stats'))).backlog.count).toBe(0);
    expect(await metric(counter)).toBe(before + 2500);
    expect(await expiredCounts()).toEqual([2500]);
    expect(await tablesMentioning('token=private')).toEqual([]);

    await pass(days(6));
    expect((await subscription.get(`/deliveries/${eventId}`)).status).toBe(200);
    await pass(days(2));
    expect((await subscription.get(`/deliveries/${eventId}`)).status).toBe(404);
    expect(await expiredCounts()).toEqual([2500]);
  });

  test('an endpoint that stays away gets one notice a day, and the next one counts all since', async () => {
    const subscription = await tenant.subscribe({ url, status: 'paused' });
    await tenant.publishMany(1);
    await server.advance(hours(2));
    await tenant.publishMany(2);
    await pass(days(3) - hours(1));
    expect(await expiredCounts()).toEqual([1]);
    await pass(hours(2));
    await subscription.deliveries('expired', 3);
    expect(await expiredCounts()).toEqual([1]);
    await pass(hours(23));
    expect(await expiredCounts()).toEqual([1, 2]);
  });

  test('a batch expires whole, with its oldest member', async () => {
    const failing = await startReceiver(500);
    const batch = { maxEvents: 2, maxWait: '30s' };
    const subscription = await tenant.subscribe({
      url: failing.url,
      status: 'paused',
      batch,
      retry: { schedule: ['2d'] },
    });
    await tenant.publish();
    await server.advance(days(2));
    await tenant.publish();
    await succeed(subscription.post('/resume'));
    const [{ batchId }] = await subscription.attempts(1);
    const [oldest, youngest] = await subscription.deliveries('pending', 2);
    expect(youngest).toMatchObject({ batchId, nextAttemptAt: oldest.nextAttemptAt });
    await pass(days(1) + hours(1));
    const expired = { attempts: 1, batchId, lastStatusCode: 500 };
    expect(await subscription.deliveries('expired')).toMatchObject([expired, expired]);
    expect(await tablesMentioning(batchId)).toEqual(['attempts']);
  });

  test('a long reader, such as a backup, puts off the drop but not delivery', async () => {
    const subscription = await tenant.subscribe({ url });
    const old = await tenant.publish();
    await subscription.deliveries('succeeded');
    const backup = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
    await backup.connect();
    try {
      await backup.query('BEGIN; SELECT count(*) FROM hooklane.events');
      await server.advance(days(5));
      await waitFor(() => server.output.includes('An old partition is in use'));
      const fresh = await tenant.publish();
      await waitFor(async () => (await succeed(subscription.get(`/deliveries/${fresh}`))).status === 'succeeded');
      expect((await tenant.get(`/events/${old}`)).status).toBe(200);
    } finally {
      await backup.end();
    }
    await pass(hours(1));
    expect((await tenant.get(`/events/${old}`)).status).toBe(404);
  });

  test('each kind of leftover is kept for its own time', async () => {
    const subscription = await tenant.subscribe({ url, status: 'paused' });
    await tenant.publish({ idempotencyKey: 'kept-for-a-day' });
    const { previous } = await succeed(subscription.post('/secret/rotate', { overlap: '1h' }));
    const link = await succeed(tenant.post('/portal-links', { expiresIn: '1h' }));
    await server.sql(
      `INSERT INTO hooklane.outbox (operational, tenant_id, event) VALUES (false, '${tenant.id}', 'not-an-event');
       INSERT INTO hooklane.rate_windows VALUES ('an-old-window', hooklane.now(), 1)`,
    );
    const marks = {
      idempotency_keys: 'kept-for-a-day',
      signing_keys: previous[0].id,
      rate_windows: 'an-old-window',
      outbox: 'not-an-event',
      api_keys: link.id,
      notices: subscription.id,
      audit_entries: subscription.id,
    };
    const keptAfter = async (ms: number) => {
      await pass(ms);
      const kept = [];
      for (const [table, mark] of Object.entries(marks)) {
        const rows = await server.sql(`SELECT FROM hooklane.${table} t WHERE strpos(t::text, $1) > 0`, [mark]);
        if (rows.length > 0) kept.push(table);
      }
      return kept;
    };
    expect(await keptAfter(hours(24))).toEqual(['idempotency_keys', 'outbox', 'api_keys', 'audit_entries']);
    expect(await keptAfter(days(3))).toEqual(['api_keys', 'notices', 'audit_entries']);
    expect(await keptAfter(days(89))).toEqual(['notices', 'audit_entries']);
    expect(await keptAfter(days(2))).toEqual(['audit_entries']);
    expect(await keptAfter(days(310))).toEqual([]);
    expect((await succeed(subscription.get('/secret'))).secret).toMatch(/^whsec_/);
  });
});

test('a scrape works while the database is away, without the gauges that need it', async () => {
  const name = new URL(server.env.HOOKLANE_DATABASE_URL!).pathname.slice(1);
  const administer = (statement: string) => queryOnce(process.env.TEST_POSTGRES_URL!, statement);
  await administer(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  await administer(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`);
  await metricBecomes('hooklane_notices_unsent', undefined);
  expect(await metric('process_resident_memory_bytes')).toBeGreaterThan(0);
  await administer(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  await metricBecomes('hooklane_notices_unsent', 0);
});
