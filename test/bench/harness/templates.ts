// The databases that Hooklane's runs start from. Each is made once, and copied for every run.
import { once } from 'node:events';
import { firstIdAt } from '../../../src/core/ids/id.js';
import { type Api, succeed, TenantApi } from '../../support/api.js';
import { DATA_BYTES, EVENT_TYPE, eventData, MARK, NUMBER_DIGITS } from '../programs/events.js';
import { subscriptionOf, tenantOf } from '../programs/subscriptions.js';
import { startHooklane } from './hooklane.js';
import type { Lab } from './lab.js';
import { addTenants } from './more-tenants.js';

export interface Layout {
  tenants: number;
  /** Subscriptions in each tenant. */
  copies: number;
  /** For every subscription. */
  settings?: object;
  /** Each subscription has an HTTPS origin of its own. */
  secure?: boolean;
  /** Pending deliveries of one more subscription, which is paused, in a tenant of its own. */
  backlog?: number;
}

export const BACKLOG_TENANT = 'backlog';
// Keeps the server and PostgreSQL both busy.
const SET_UP_CONCURRENCY = 16;
// The API makes this many in a few seconds.
const MOST_TENANTS_BY_API = 100;
// Plenty of varied content, and still one small parameter.
const BACKLOG_VARIANTS = 1000;
// As autovacuum would have. The empty tables are left as a new installation has them.
const ANALYZE_SUBSCRIPTIONS =
  'VACUUM ANALYZE hooklane.tenants, hooklane.subscriptions, hooklane.signing_keys, hooklane.lanes';

const templates = new Map<string, Promise<string>>();

/** Each build has its own, as each has its own migrations. */
export function templateFor(lab: Lab, main: string, { backlog, ...layout }: Layout): Promise<string> {
  const key = JSON.stringify([main, layout.tenants, layout.copies, layout.settings, layout.secure, backlog]);
  if (!templates.has(key)) {
    const make = layout.tenants > MOST_TENANTS_BY_API && layout.copies === 1 ? withManyTenants : withSubscriptions;
    templates.set(key, backlog ? withBacklog(lab, main, layout, backlog) : make(lab, main, layout));
  }
  return templates.get(key)!;
}

export async function createTenant(admin: Api, id: string) {
  const tenant = new TenantApi(admin, id);
  await succeed(tenant.put(''));
  return tenant;
}

export async function forEachNumber(count: number, work: (number: number) => Promise<unknown>) {
  let next = 0;
  const takeTurns = async () => {
    while (next < count) await work(next++);
  };
  await Promise.all(Array.from({ length: SET_UP_CONCURRENCY }, takeTurns));
}

const originsOf = async (lab: Lab, { tenants, copies, secure }: Layout) =>
  secure ? lab.secure.open(tenants * copies) : () => lab.urls.healthy;

async function withSubscriptions(lab: Lab, main: string, layout: Layout) {
  const { tenants, copies, settings } = layout;
  const originOf = await originsOf(lab, layout);
  console.error(
    `Making ${tenants * copies} subscriptions through the API, once; each run gets a copy of the database.`,
  );
  const database = await lab.createDatabase();
  await lab.scope.within(async (scope) => {
    const { admin, process: server } = await startHooklane(lab, scope, database, { main });
    await forEachNumber(tenants, async (number) => {
      const tenant = await createTenant(admin, tenantOf(number));
      for (let copy = number * copies; copy < (number + 1) * copies; copy++) {
        await tenant.subscribe({ ...subscriptionOf(copy, originOf(copy)), ...settings });
      }
    });
    const tenant = await createTenant(admin, BACKLOG_TENANT);
    await tenant.subscribe({ ...subscriptionOf(0, lab.urls.healthy), status: 'paused' });
    // Killed, it would stay on the list of workers, and be given a share of the lanes.
    server.kill('SIGTERM');
    await once(server, 'exit');
  });
  await lab.sql(ANALYZE_SUBSCRIPTIONS, database);
  return database;
}

async function withManyTenants(lab: Lab, main: string, layout: Layout) {
  const database = await lab.createDatabase(await templateFor(lab, main, { ...layout, tenants: MOST_TENANTS_BY_API }));
  console.error(`Copying a tenant and its subscription by SQL up to ${layout.tenants}, once; each run gets a copy.`);
  await addTenants(lab, database, MOST_TENANTS_BY_API, layout.tenants, await originsOf(lab, layout));
  await lab.sql(ANALYZE_SUBSCRIPTIONS, database);
  return database;
}

/** The events are numbered from 0. */
async function withBacklog(lab: Lab, main: string, layout: Layout, rows: number) {
  const database = await lab.createDatabase(await templateFor(lab, main, layout));
  console.error(`Filling a backlog of ${rows} by SQL, in the shape that intake writes, once; each run gets a copy.`);
  const start = `{${MARK}`;
  const endings = Array.from({ length: BACKLOG_VARIANTS }, (_, variant) =>
    eventData(variant).slice(start.length + NUMBER_DIGITS),
  );
  await lab.sql(
    `WITH stored AS (
       INSERT INTO hooklane.events (received_at, timestamp, tenant_id, id, type, data)
       SELECT hooklane.now(), date_trunc('milliseconds', hooklane.now()), $1, $2 || lpad(n::text, 16, '0'), $3,
              $4 || lpad(n::text, ${NUMBER_DIGITS}, '0') || ($5::jsonb ->> n % ${BACKLOG_VARIANTS})
       FROM generate_series(0, ${rows - 1}) AS n
       RETURNING id, type
     )
     INSERT INTO hooklane.pending (due_at, bytes, subscription_id, event_id, type)
     SELECT hooklane.now(), ${DATA_BYTES}, (SELECT id FROM hooklane.subscriptions WHERE tenant_id = $1), id, type FROM stored`,
    database,
    [BACKLOG_TENANT, firstIdAt('evt', Date.now()), EVENT_TYPE, start, JSON.stringify(endings)],
  );
  await lab.sql('VACUUM ANALYZE hooklane.events, hooklane.pending', database);
  return database;
}
