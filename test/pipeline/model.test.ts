// Random histories of what people and endpoints do to one subscription, all running at once against one server.
import fc from 'fast-check';
import { succeed } from '../support/api.js';
import { heldAnswers } from '../support/held-answers.js';
import type { Received } from '../support/receiver.js';
import { Server } from '../support/server.js';
import { subscribed } from '../support/subscribed.js';
import { startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

const SEEDS = Array.from({ length: Number(process.env.MODEL_SEEDS ?? 24) }, (_, seed) => seed + 1);
// Multiples of this publish enough at a time for batches to be stored with their events.
const BULK_SEED = 7;

const SETTINGS = [
  { method: 'POST', batch: { maxEvents: 30, maxWait: '0s' } },
  { method: 'POST', batch: { maxEvents: 30, maxWait: '0s', encoding: 'jsonl' } },
  { method: 'POST', batch: { maxEvents: 4, maxWait: '0s' } },
  { method: 'POST', batch: null },
  { method: 'GET', batch: null },
  { ordered: true },
  { ordered: false },
];

const weighted = (weights: Record<string, number>) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([action, weight]) => Array<string>(weight).fill(action)));

const steps = fc.array(
  fc.record({
    action: weighted({
      publish: 5,
      succeed: 3,
      fail: 2,
      tooLarge: 1,
      pause: 1,
      resume: 1,
      skipAndReplay: 3,
      skip: 1,
      retry: 1,
      replay: 1,
      change: 1,
    }),
    pick: fc.nat(1000),
  }),
  { minLength: 10, maxLength: 10 },
);

/** The events that a request names. */
function namedBy({ headers, body }: Received): string[] {
  return body === '' ? [headers['webhook-id']] : [...body.matchAll(/"id":"(evt_\w+)"/g)].map(([, id]) => id);
}

async function play(server: Server, seed: number) {
  const held = heldAnswers();
  const acknowledged = new Set<string>();
  let holding = true;
  const answer = async (request: Received) => {
    // With odd seeds every first attempt fails at once, so that what is held back are retries.
    const failsAtOnce = seed % 2 === 1 && request.headers['hooklane-attempt'] === '1';
    const status = !holding ? 200 : failsAtOnce ? 500 : await held.answer();
    if (status === 200) for (const id of namedBy(request)) acknowledged.add(id);
    return status;
  };
  const since = new Date(await server.now()).toISOString();
  const { tenant, subscription } = await subscribed(server, answer, {
    ...SETTINGS[0],
    retry: { schedule: ['20ms', '20ms'] },
    timeout: '60s',
  });
  const ids: string[] = [];
  const replay = async (only: string) => {
    const { id } = await succeed(subscription.post('/replays', { since, only }));
    await waitFor(async () => (await succeed(subscription.get(`/replays/${id}`))).status === 'completed');
  };
  const answerOne = (pick: number, status: number) =>
    held.waiting.splice(pick % (held.waiting.length || 1), 1).at(0)?.(status);
  // A 404 or 409 is a fair answer to some of these, such as skipping what has just succeeded.
  const attempt = async (path: string, body?: object) =>
    expect((await subscription.post(path, body)).status).toBeLessThan(500);

  const actions: Record<string, (pick: number) => unknown> = {
    publish: async (pick) => ids.push(...(await tenant.publishMany(seed % BULK_SEED === 0 ? 62 : 2 + (pick % 6)))),
    succeed: (pick) => answerOne(pick, 200),
    fail: (pick) => answerOne(pick, 500),
    tooLarge: (pick) => answerOne(pick, 413),
    pause: () => attempt('/pause'),
    resume: () => attempt('/resume'),
    skipAndReplay: async () => {
      await attempt('/pause');
      await attempt('/resume', { backlog: 'skip' });
      await replay('missing');
    },
    skip: (pick) => attempt(`/deliveries/${ids[pick % ids.length]}/skip`),
    retry: (pick) => attempt(`/deliveries/${ids[pick % ids.length]}/retry`),
    replay: (pick) => replay(['failed', 'missing', 'all'][pick % 3]),
    change: (pick) => succeed(subscription.patch('', SETTINGS[pick % SETTINGS.length])),
  };
  /** Lets the lane act on a step: it is paused, has a request waiting, or has nothing left. */
  const laneHasActed = () =>
    waitFor(async () => {
      if (held.waiting.length > 0 || (await succeed(subscription.get())).status === 'paused') return true;
      return (await subscription.deliveries('pending', 0)).length === 0;
    }, 5000).catch(() => {});
  const [history] = fc.sample(steps, { seed, numRuns: 1 });
  for (const { action, pick } of [{ action: 'publish', pick: seed }, ...history]) {
    await actions[action](pick);
    await laneHasActed();
  }

  await attempt('/resume');
  await attempt('/reactivate');
  holding = false;
  // The oldest request succeeds, and those that were sent after it fail.
  const attempts = (await subscription.attempts(0)).length;
  if (held.waiting.length > 0) {
    answerOne(0, 200);
    await subscription.attempts(attempts + 1);
  }
  held.release(500);
  const pending = () => server.sql('SELECT track FROM hooklane.pending WHERE subscription_id = $1', [subscription.id]);
  await waitFor(async () => (await subscription.deliveries('pending', 0)).length === 0, 20_000).catch(() => {});

  const { data: deliveries } = await succeed(subscription.get('/deliveries?limit=1000'));
  return {
    seed,
    pending: await pending(),
    untold: ids.filter((id) => !deliveries.some(({ eventId }: any) => eventId === id)),
    succeededUnsent: deliveries.filter(
      ({ eventId, status }: any) => status === 'succeeded' && !acknowledged.has(eventId),
    ),
    batchesLeft: await server.sql('SELECT id FROM hooklane.batches WHERE subscription_id = $1', [subscription.id]),
  };
}

test('whatever happens meanwhile, every delivery ends, and succeeds only by a request that named it', async () => {
  const server = await startServer();
  const results = await Promise.all(SEEDS.map((seed) => play(server, seed)));

  expect(results).toEqual(
    SEEDS.map((seed) => ({ seed, pending: [], untold: [], succeededUnsent: [], batchesLeft: [] })),
  );
  expect(server.output).not.toContain('Repaired deliveries');
}, 120_000);
