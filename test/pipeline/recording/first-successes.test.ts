// A delivery that succeeds at once is stored as one short row. Nobody who reads or changes it may be able to tell.
import { succeed, type SubscriptionApi, type TenantApi } from '../../support/api.js';
import { heldAnswers } from '../../support/held-answers.js';
import type { Answer } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { subscribed } from '../../support/subscribed.js';
import { startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

const EARLIER_WORKER = `INSERT INTO hooklane.workers (id, expires_at) VALUES ('wrk_earlier', now() + interval '1h')`;
const answer: Answer = (_request, response) => void response.writeHead(202, { 'x-own': 'é"\\' }).end('thanks\n\0 😀');

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

const isShort = async (eventId: string) =>
  (await server.sql('SELECT FROM hooklane.successes WHERE event_id = $1', [eventId])).length === 1;

/** All that the API says of one delivery, without what differs between any two. */
async function everyView(tenant: TenantApi, subscription: SubscriptionApi, eventId: string) {
  const [attempt] = (await succeed(subscription.get(`/attempts?eventId=${eventId}`))).data;
  const views = await Promise.all(
    [
      subscription.get(`/attempts/${attempt.id}`),
      subscription.get('/attempts?outcome=succeeded&statusClass=2xx&limit=1'),
      subscription.get('/attempts?outcome=failed'),
      subscription.get(`/deliveries/${eventId}`),
      subscription.get('/deliveries?status=succeeded&type=email.sent&limit=1'),
      tenant.get(`/events/${eventId}`),
      tenant.get(`/events/${eventId}/attempts`),
      tenant.get('/events?limit=1'),
      server.get(`/v1/search?q=${attempt.id}`),
    ].map(succeed),
  );
  return JSON.stringify([attempt, ...views], null, 1)
    .replaceAll(eventId, 'EVENT')
    .replaceAll(attempt.id, 'ATTEMPT')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, 'TIME')
    .replace(/"(durationMs|webhook-timestamp|webhook-signature|hooklane-queued-ms|date|nextCursor|next)": .*/g, '$1');
}

// First, because a worker of the earlier release can join only while there is no such row.
test('the short row is used once no worker of the earlier release is left, and reads as the long ones do', async () => {
  await server.sql(EARLIER_WORKER);
  const { tenant, subscription } = await subscribed(server, answer);
  const long = await tenant.publish();
  await subscription.deliveries('succeeded');
  const expected = await everyView(tenant, subscription, long);

  await server.sql(`DELETE FROM hooklane.workers WHERE id = 'wrk_earlier'`);
  const short = await tenant.publish();
  await subscription.deliveries('succeeded', 2);
  expect([await isShort(long), await isShort(short)]).toEqual([false, true]);
  expect(await everyView(tenant, subscription, short)).toBe(expected);
  expect((await succeed(subscription.get('/stats'))).totals.succeeded).toBe(2);
  await expect(server.sql(EARLIER_WORKER)).rejects.toThrow('too old');
});

test('pages go through both kinds of row in order', async () => {
  const { tenant, subscription } = await subscribed(server, ({ json }) => (json.data.n % 3 ? 200 : 500), {
    retry: { schedule: [] },
  });
  const ids = await tenant.publishMany(9);
  const attempts = await subscription.attempts(9);
  expect(attempts.map(({ id }) => id)).toEqual(attempts.map(({ id }) => id).sort());
  const paged = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page = await succeed(subscription.get(`/deliveries?limit=2${cursor && `&cursor=${cursor}`}`));
    paged.push(...page.data.map(({ eventId, status }: any) => [eventId, status]));
    cursor = page.nextCursor;
  }
  expect(paged.reverse()).toEqual(ids.map((id, n) => [id, n % 3 ? 'succeeded' : 'failed']));
});

test('one that is sent again is listed once, and keeps its first attempt', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 200);
  const id = await tenant.publish();
  const [first] = await subscription.attempts();
  const held = heldAnswers();
  receiver.answer = held.answer;
  await succeed(subscription.post(`/deliveries/${id}/retry`));
  await waitFor(() => held.waiting.length);
  expect((await succeed(subscription.get('/deliveries'))).data).toMatchObject([{ status: 'pending' }]);

  held.release(201);
  expect(await subscription.attempts(2)).toMatchObject([first, { statusCode: 201 }]);
  expect((await succeed(subscription.get('/deliveries'))).data).toMatchObject([
    { status: 'succeeded', lastStatusCode: 201 },
  ]);
  expect((await succeed(subscription.get(`/attempts?eventId=${id}`))).data).toHaveLength(2);
});

test('a replay of what is missing leaves it alone, and a deleted subscription takes it along', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 200);
  const since = new Date(await server.now()).toISOString();
  const id = await tenant.publish();
  await subscription.deliveries('succeeded');
  const replay = await succeed(subscription.post('/replays', { since, only: 'missing' }));
  await waitFor(async () => (await succeed(subscription.get(`/replays/${replay.id}`))).status === 'completed');
  expect((await succeed(subscription.get('/deliveries'))).data).toMatchObject([{ status: 'succeeded', attempts: 1 }]);
  expect([receiver.requests.length, await isShort(id)]).toEqual([1, true]);

  await succeed(subscription.delete());
  await waitFor(async () => !(await isShort(id)));
});
