// Fills a database by SQL with a million attempts and a million pending deliveries, and times the history routes
// over HTTP. It needs about 3 GB of disk and a few minutes. From the repository's root:
//
//   npm run bench -- history
//
// It exits with 1 if a route's median is over the target.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import pg from 'pg';
import { firstIdAt } from '../../src/core/ids/id.js';
import { days } from '../../src/core/time/duration.js';
import { startEmbeddedPostgres } from '../../src/infrastructure/embedded-postgres/embedded-postgres.js';
import { type Api, succeed, TenantApi } from '../support/api.js';
import { Server } from '../support/server.js';
import { waitFor } from '../support/wait.js';

const ROWS = 1_000_000;
const DAYS = 29;
const SMALL_SUBSCRIPTIONS = 997;
const SMALL_ROWS = 250_000;
const TARGET_MS = 200;
const RUNS = 9;

const now = Date.now();
const ago = (count: number) => new Date(now - days(count)).toISOString();

// As newId makes them, with a row's number in place of the counter and the random digits.
const TIME_DIGITS = Array.from(
  { length: 10 },
  (_, place) => `substr('0123456789abcdefghjkmnpqrstvwxyz', (ms >> ${45 - 5 * place} & 31)::int + 1, 1)`,
).join(' || ');

async function createPartitions(database: pg.Client) {
  for (let day = 2; day <= DAYS; day++) {
    const start = now - (now % days(1)) - days(day);
    const suffix = new Date(start).toISOString().slice(0, 10).replaceAll('-', '');
    for (const table of ['events', 'deliveries', 'attempts', 'successes']) {
      const prefix = table === 'attempts' ? 'att' : 'evt';
      await database.query(
        `CREATE TABLE hooklane.${table}_${suffix} PARTITION OF hooklane.${table}
         FOR VALUES FROM ('${firstIdAt(prefix, start)}') TO ('${firstIdAt(prefix, start + days(1))}')`,
      );
    }
  }
}

/**
 * `busy` got every event, nine in ten of them as compact rows, and `held` waits for every event. The small ones share the
 * newest events between them.
 */
async function fill(database: pg.Client, busy: string, held: string, small: string[]) {
  const oneSmall = `('{${small.join()}}'::text[])[n % ${small.length} + 1]`;
  await database.query(`
    CREATE TEMPORARY TABLE numbered AS
    SELECT n, to_timestamp(ms / 1000.0) AS time, ${TIME_DIGITS} || lpad(n::text, 16, '0') AS id, n % 100 <> 0 AS ok,
           n % 10 <> 0 AS at_once,
           CASE WHEN n % 100000 = 7 THEN 'domain.verified' ELSE 'email.kind' || n % 8 END AS type
    FROM generate_series(1, ${ROWS}) n, LATERAL (SELECT ${now}::bigint - (${ROWS} - n)::bigint * ${days(DAYS)} / ${ROWS} AS ms) t;

    INSERT INTO hooklane.events (tenant_id, id, type, received_at, timestamp, labels, idempotency_key, data)
    SELECT 'default', 'evt_' || id, type, time, time,
           jsonb_build_object('region', 'r' || n % 3, 'account', 'a' || n % 50000), 'key-' || n,
           json_build_object('n', n, 'text', repeat('x', 200))
    FROM numbered;

    INSERT INTO hooklane.pending (subscription_id, event_id, type, due_at, bytes)
    SELECT '${held}', 'evt_' || id, type, time, 220 FROM numbered;
    INSERT INTO hooklane.pending (subscription_id, event_id, type, due_at, bytes)
    SELECT ${oneSmall}, 'evt_' || id, type, time, 220 FROM numbered WHERE n > ${ROWS - SMALL_ROWS};

    INSERT INTO hooklane.successes (subscription_number, event_id, attempt_id, type, started_at, duration_ms, status_code,
                                    written_by, written_after, request, request_headers, response)
    SELECT (SELECT number FROM hooklane.subscriptions WHERE id = '${busy}'), 'evt_' || numbered.id, 'att_' || numbered.id,
           type, time, 40, 200, pg_current_xact_id(), (SELECT hooklane.short_snapshot()),
           '[300,"POST","https://example.com/"]', json_build_array('!!', 'webhook-signature', repeat('s', 47)), '["!",""]'
    FROM numbered WHERE at_once;

    INSERT INTO hooklane.deliveries (subscription_id, event_id, type, status, attempts, attempt_ids, finished_at)
    SELECT '${busy}', 'evt_' || id, type, CASE WHEN ok THEN 'succeeded' ELSE 'failed' END, 1, ARRAY['att_' || id], time
    FROM numbered WHERE NOT at_once;

    INSERT INTO hooklane.attempts
      (subscription_id, id, event_ids, number, started_at, duration_ms, succeeded, status_code, test, request, response)
    SELECT '${busy}', 'att_' || id, ARRAY['evt_' || id], 1, time, 40, ok, CASE WHEN ok THEN 200 ELSE 500 END, false,
           json_build_object('method', 'POST', 'headers', json_build_object('webhook-signature', repeat('s', 200))),
           '{"headers":{},"body":"","encoding":"utf8","truncated":false}'
    FROM numbered WHERE NOT at_once;

    INSERT INTO hooklane.attempt_minutes (subscription_id, minute, succeeded, failed, total_ms, slowest_ms)
    SELECT '${busy}', date_trunc('minute', time), sum(ok::int), sum((NOT ok)::int), count(*) * 40, 40
    FROM numbered GROUP BY 2
    UNION ALL
    SELECT ${oneSmall}, date_trunc('minute', time), 1, 0, 40, 40 FROM numbered WHERE n > ${ROWS - SMALL_ROWS}
    ORDER BY 2`);
  await database.query(`DELETE FROM hooklane.schedules WHERE name = 'roll-up'`);
  await waitFor(async () => (await database.query(`SELECT FROM hooklane.schedules WHERE name = 'roll-up'`)).rowCount);
  await database.query('VACUUM ANALYZE');
}

async function time(api: Api, name: string, route: string) {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await succeed(api.get(route));
    times.push(Math.round(performance.now() - start));
  }
  const first = times[0];
  const median = times.sort((a, b) => a - b)[RUNS >> 1];
  console.log(`| ${name} | ${median} | ${first} |`);
  if (median > TARGET_MS) process.exitCode = 1;
}

async function measure(server: Api, database: pg.Client) {
  const tenant = new TenantApi(server, 'default');
  // Paused, so that nothing is sent.
  const subscribe = () => tenant.subscribe({ url: `${server.url}/healthz`, status: 'paused' });
  const [busy, held] = [await subscribe(), await subscribe()];
  const small = [];
  while (small.length < SMALL_SUBSCRIPTIONS) small.push((await subscribe()).id);
  await createPartitions(database);
  await fill(database, busy.id, held.id, small);
  const [{ id }] = (await succeed(tenant.get(`/events?limit=1&until=${ago(15)}`))).data;

  const routes: [string, Api, string[]][] = [
    ['T/events', tenant, ['', '?limit=1000', '?type=email.kind1', '?type=domain.verified', '?type=domain.*']],
    ['T/events', tenant, ['?label=region:r1', '?label=account:a7', '?label=region:none', '?idempotencyKey=key-7']],
    ['T/events', tenant, [`?until=${ago(15)}`, `/${id}`]],
    ['busy/deliveries', busy, ['', '?limit=1000', '?status=failed', '?status=expired', '?type=domain.verified']],
    ['busy/deliveries', busy, ['?type=email.kind1', '?type=domain.*', `/${id}`]],
    ['held/deliveries', held, ['', '?status=succeeded', '?type=domain.verified', `?until=${ago(15)}`]],
    ['busy/attempts', busy, ['', '?limit=1000', '?outcome=failed', `?eventId=${id}`, `?until=${ago(15)}`]],
    ['busy/stats', busy, ['', '?bucket=1m', `?since=${ago(30)}`]],
    ['held/stats', held, ['']],
    ['T/stats', tenant, ['', '?limit=50', `?since=${ago(30)}`]],
    ['/v1/stats', server, ['', `?since=${ago(30)}`]],
    ['/metrics', server, ['']],
  ];
  console.log('| Request | Median ms | First ms |\n| --- | --- | --- |');
  for (const [name, api, endings] of routes) {
    for (const ending of endings) await time(api, name + ending, name.replace(/^\w+/, '') + ending);
  }
  const { backlog } = await succeed(held.get('/stats'));
  console.log(`A backlog of ${ROWS} is reported as ${backlog.count}.`);
}

const dataDir = await mkdtemp(path.join(tmpdir(), 'hooklane-bench-'));
const postgres = await startEmbeddedPostgres(dataDir, { port: 0, settings: { fsync: 'off' } });
const server = new Server({ HOOKLANE_DATABASE_URL: postgres.url });
const database = new pg.Client(postgres.url);
try {
  await server.start();
  await database.connect();
  await measure(server, database);
} finally {
  await server.stop();
  await database.end();
  await postgres.stop();
  await rm(dataDir, { recursive: true });
}
