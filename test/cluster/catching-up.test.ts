import pg from 'pg';
import { succeed } from '../support/api.js';
import type { Server } from '../support/server.js';
import { subscribed } from '../support/subscribed.js';
import { startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

test('a receiver that takes 5 in 2 s gets 40 events in 8 rounds, with few refusals once its pace is known', async () => {
  const rounds: { opensAt: number; taken: number; refused: number }[] = [];
  const { tenant, subscription } = await subscribed(server, ({ at }, response) => {
    if (at >= (rounds.at(-1)?.opensAt ?? 0) + 2000) rounds.push({ opensAt: at, taken: 0, refused: 0 });
    const round = rounds.at(-1)!;
    if (round.taken < 5) round.taken++;
    else round.refused++;
    response.writeHead(round.refused > 0 ? 429 : 200, round.refused > 0 ? { 'retry-after': 2 } : {}).end();
  });
  await tenant.publishMany(40);

  await subscription.deliveries('succeeded', 40);
  expect(rounds.map(({ taken }) => taken)).toEqual(Array(8).fill(5));
  expect(rounds.slice(1).reduce((sum, { refused }) => sum + refused, 0)).toBeLessThanOrEqual(7);
});

test('catching up on a backlog goes on after a SIGKILL in the middle of it', async () => {
  const backlog = 5000;
  const { tenant, receiver, subscription } = await subscribed(server, 200, { status: 'paused' });
  const ids = await tenant.publishMany(backlog);
  await server.sql(
    `UPDATE hooklane.pending SET track = 'started', attempts = 1, due_at = hooklane.now() + interval '1 day'
     WHERE subscription_id = $1`,
    [subscription.id],
  );
  const waiting = async () => (await server.sql('SELECT FROM hooklane.pending WHERE due_at > hooklane.now()')).length;

  // The lock on the last row stops the last step.
  const blocker = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await blocker.connect();
  try {
    await blocker.query('BEGIN');
    await blocker.query('SELECT FROM hooklane.pending WHERE event_id = $1 FOR UPDATE', [ids.at(-1)]);
    expect(await succeed(subscription.post('/retry-now'))).toEqual({ queued: backlog });
    await waitFor(async () => (await waiting()) === 1000);
    await server.stop('SIGKILL');
  } finally {
    await blocker.end();
  }
  expect(await waiting()).toBe(1000);

  await server.sql('UPDATE hooklane.workers SET expires_at = now()');
  await server.start();
  await succeed(subscription.post('/resume'));
  await waitFor(async () => (await server.sql('SELECT FROM hooklane.pending LIMIT 1')).length === 0, 90_000);
  expect(receiver.requests.map(({ headers }) => headers['webhook-id']).sort()).toEqual(ids);
}, 120_000);
