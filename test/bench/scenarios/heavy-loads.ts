// What one tenant can do within the documented limits.
import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { succeed } from '../../support/api.js';
import type { HeavyTenant } from '../harness/heavy-tenant.js';
import { createProbe, type Probe } from '../harness/probe.js';
import type { Run } from '../harness/run.js';
import { eventData } from '../programs/events.js';

interface Prepared {
  /** The load. It is cut off when the signal is aborted, and the run goes on until then. */
  work: (ended: AbortSignal) => Promise<unknown>;
  /** Timed beside the quiet tenant. */
  probe?: Probe;
}

export interface HeavyLoad {
  name: string;
  title: string;
  seconds: number;
  /** Events that the heavy tenant has stored already. */
  history?: number;
  /** Targets of its own, by figure. */
  atMost?: Record<string, number>;
  /** Before the measuring starts. It may add to `figures`, then or during the work. */
  prepare(context: { run: Run; heavy: HeavyTenant; figures: Record<string, number> }): Promise<Prepared>;
}

const SLOW_ANSWER_MS = 2000;
const HISTORY = 100_000;
// The limit of 64 MiB, and the quarter on top that is kept for tenants which hold little.
const MOST_MIB_IN_FLIGHT = 80;

const times = <Item>(length: number, make: (index: number) => Item) => Array.from({ length }, (_, n) => make(n));
const dataOfKib = (kib: number) => `{"parts":[${times(kib, eventData).join()}]}`;
const skuFilter = (number: number) => ({ filter: `data.items.exists(i, i.sku == "k${number}")` });

/** Orders that each match one of the first thousand SKU filters, by their last item. */
const orders = (count: number, items: number) =>
  times(count, (order) =>
    JSON.stringify({ items: times(items, (item) => ({ sku: item === items - 1 ? `k${order}` : `other${item}` })) }),
  );

const largeEvents: HeavyLoad = {
  name: 'large-events',
  title: 'one subscription, 400 events of 2 MiB, answered after 2 s',
  seconds: 20,
  async prepare({ heavy }) {
    await heavy.subscribe(1, SLOW_ANSWER_MS);
    const data = [dataOfKib(2048)];
    return { work: (ended) => heavy.publish(data, 400, ended) };
  },
};

const slowReceivers: HeavyLoad = {
  name: 'slow-receivers',
  title: '500 subscriptions, 200 events of 16 KiB, answered after 2 s',
  seconds: 15,
  async prepare({ heavy }) {
    await heavy.subscribe(500, SLOW_ANSWER_MS);
    return { work: (ended) => heavy.publish([dataOfKib(16)], 200, ended) };
  },
};

const hugePublish: HeavyLoad = {
  name: 'huge-publish',
  title: '1,000 subscriptions, one publish of 1,000 events',
  seconds: 30,
  atMost: { 'quiet p99 ms': 1000 },
  async prepare({ heavy }) {
    await heavy.subscribe(1000, 0);
    return { work: (ended) => heavy.publish(times(1000, eventData), 1, ended) };
  },
};

const manyFilters: HeavyLoad = {
  name: 'many-filters',
  title: '1,000 filters with a loop, publishes of 1,000 events of 10 items',
  seconds: 25,
  async prepare({ heavy }) {
    await heavy.subscribe(1000, 0, skuFilter);
    return { work: (ended) => heavy.publish(orders(1000, 10), Infinity, ended) };
  },
};

const longFilters: HeavyLoad = {
  name: 'long-filters',
  title: '260 filters that each list 100 ids, one event a publish',
  seconds: 10,
  // In step with their number would be 1.04. The rest allows for noise.
  atMost: { '× the CPU with 250': 1.5 },
  async prepare({ heavy, figures }) {
    const idFilter = () => ({ filter: `data.account in ${JSON.stringify(times(100, () => randomUUID()))}` });
    const data = [JSON.stringify({ account: randomUUID() })];
    const cpuMs = (): Promise<number> => heavy.server.meter!.call('cpuMs');
    const publishFor = async (ms: number) => {
      let count = 0;
      for (const until = performance.now() + ms; performance.now() < until; count++) await heavy.publish(data, 1);
      return count;
    };
    const cpuOfPublish = async () => {
      await publishFor(1000);
      const before = await cpuMs();
      const count = await publishFor(2000);
      return ((await cpuMs()) - before) / count;
    };
    await heavy.subscribe(250, 0, idFilter);
    const fewer = await cpuOfPublish();
    await heavy.subscribe(10, 0, idFilter);
    const more = await cpuOfPublish();
    figures['CPU ms a publish with 250'] = fewer;
    figures['CPU ms a publish with 260'] = more;
    figures['× the CPU with 250'] = more / fewer;
    heavy.published.accepted = 0;
    return { work: (ended) => heavy.publish(data, Infinity, ended) };
  },
};

const outbox: HeavyLoad = {
  name: 'outbox',
  title: '1,000 filters with a loop, outbox rows of 40 items, 500 at a time',
  seconds: 15,
  // Workers look at the outbox twice a second.
  atMost: { 'quiet outbox p99 ms': 1000 },
  async prepare({ run, heavy, figures }) {
    const { server, api } = heavy;
    await heavy.subscribe(1000, 0, skuFilter);
    const waiting = 'SELECT count(*)::int FROM hooklane.outbox WHERE tenant_id = $1';
    const publish = `SELECT hooklane.publish($1, 'order.placed', data::json) FROM unnest($2::text[]) AS data`;
    return {
      probe: await createProbe(run, server, {
        label: 'quiet outbox',
        tenant: 'quiet-outbox',
        rate: 5,
        viaOutbox: true,
      }),
      async work(ended) {
        for (let written = 0; !ended.aborted;) {
          const [{ count }] = await server.sql(waiting, [api.id]);
          figures['outbox rows taken in'] = written - count;
          if (count === 0) written += (await server.sql(publish, [api.id, orders(500, 40)])).length;
          await pause(250);
        }
      },
    };
  },
};

const replay: HeavyLoad = {
  name: 'replay',
  title: 'a replay of 100,000 through a transform of 8 ms, beside new events for the same subscription',
  seconds: 15,
  history: HISTORY,
  atMost: { 'own new events p99 ms': 1000 },
  async prepare({ run, heavy, figures }) {
    const transform = `function transform(event) {
      for (const until = Date.now() + 8; Date.now() < until; );
      return event.data;
    }`;
    const settings = { label: 'own new events', tenant: heavy.api.id, rate: 5, subscription: { transform } };
    const probe = await createProbe(run, heavy.server, settings);
    const until = new Date().toISOString();
    return {
      probe,
      async work(ended) {
        const startedAt = performance.now();
        const since = new Date(Date.now() - 86_400_000).toISOString();
        await succeed(probe.subscription.post('/replays', { since, until, only: 'missing' }));
        while (!ended.aborted) await pause(50);
        figures['replayed/s'] = (1000 * (await probe.otherEvents())) / (performance.now() - startedAt);
      },
    };
  },
};

const largeTransforms: HeavyLoad = {
  name: 'large-transforms',
  title: '40 subscriptions whose transform returns 2 MB, 100 events, answered after 2 s',
  seconds: 15,
  atMost: { 'peak MiB in flight': MOST_MIB_IN_FLIGHT },
  async prepare({ heavy }) {
    const transform = `function transform() { return { text: 'x'.repeat(2000000) }; }`;
    await heavy.subscribe(40, SLOW_ANSWER_MS, () => ({ transform }));
    return { work: (ended) => heavy.publish(times(100, eventData), 1, ended) };
  },
};

const streams: HeavyLoad = {
  name: 'streams',
  title: '50 live streams, 100 events of 1 MiB',
  seconds: 10,
  prepare({ heavy, figures }) {
    const data = [dataOfKib(1024)];
    figures['MiB streamed'] = 0;
    const read = async ({ status, body }: Response) => {
      if (status !== 200) throw new Error(`A stream got ${status}.`);
      for await (const chunk of body!) figures['MiB streamed'] += chunk.length / 2 ** 20;
      throw new Error('The server ended a stream.');
    };
    const work = async (ended: AbortSignal) => {
      const open = await Promise.all(times(50, () => heavy.request('/events/stream', ended)));
      await Promise.all([heavy.publish(data, 100, ended), ...open.map(read)]);
    };
    return Promise.resolve({ work });
  },
};

const abandonedSearches: HeavyLoad = {
  name: 'abandoned-searches',
  title: '20 searches a second through 100,000 events, each given up after 200 ms',
  seconds: 10,
  history: HISTORY,
  prepare({ heavy, figures }) {
    // No index serves a pattern that starts with a star.
    const search = `/events?type=${times(200, (number) => `*.rare${number}`).join()}`;
    figures['searches given up'] = 0;
    const work = async (ended: AbortSignal) => {
      while (!ended.aborted) {
        heavy.request(search, AbortSignal.timeout(200)).catch(() => figures['searches given up']++);
        await pause(50);
      }
    };
    return Promise.resolve({ work });
  },
};

export const HEAVY_LOADS = [
  largeEvents,
  slowReceivers,
  hugePublish,
  manyFilters,
  longFilters,
  outbox,
  replay,
  largeTransforms,
  streams,
  abandonedSearches,
];
