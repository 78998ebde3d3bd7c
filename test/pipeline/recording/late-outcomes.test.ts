// What a person does while a request is in flight, and what that request's answer may then change.
import { succeed } from '../../support/api.js';
import { heldAnswers } from '../../support/held-answers.js';
import { Server } from '../../support/server.js';
import { subscribed } from '../../support/subscribed.js';
import { startServer } from '../../support/use-server.js';

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

const markFailing = (id: string) =>
  server.sql(`UPDATE hooklane.subscriptions SET status = 'failing', outage_started_at = created_at WHERE id = $1`, [
    id,
  ]);

test('the answer to a skipped batch does not touch the new batch that its events have joined', async () => {
  const held = heldAnswers();
  const { tenant, receiver, subscription } = await subscribed(server, 500, {
    batch: { maxEvents: 150, maxWait: '0s' },
    retry: { schedule: ['1m', '1m'] },
  });
  const since = new Date(await server.now()).toISOString();
  const ids = await tenant.publishMany(50);
  await subscription.attempts(1);
  receiver.answer = held.answer;
  await server.advance(70_000);
  await receiver.received(2);

  await succeed(subscription.post('/pause'));
  ids.push(...(await tenant.publishMany(100)));
  await succeed(subscription.post('/resume', { backlog: 'skip' }));
  receiver.answer = 500;
  await succeed(subscription.post('/replays', { since, only: 'missing' }));
  await subscription.attempts(2);
  receiver.answer = 200;
  held.release(200);
  await subscription.attempts(3);
  await server.advance(70_000);

  await subscription.deliveries('succeeded', 150);
  const arrived = receiver.requests.slice(3).flatMap(({ json }) => json.events.map(({ id }: any) => id));
  expect(arrived.sort()).toEqual(ids);
});

test('the answer to a skipped request does not end the delivery that has been queued in its place', async () => {
  const held = heldAnswers();
  const { tenant, receiver, subscription } = await subscribed(server, 200, { retry: { schedule: [] } });
  const id = await tenant.publish();
  await subscription.deliveries('succeeded');
  receiver.answer = held.answer;
  await succeed(subscription.post(`/deliveries/${id}/retry`));
  await receiver.received(2);
  await succeed(subscription.post(`/deliveries/${id}/skip`));
  await succeed(subscription.post(`/deliveries/${id}/retry`));
  receiver.answer = 200;
  held.release(500);

  expect(await subscription.deliveries('succeeded')).toMatchObject([{ attempts: 3 }]);
});

test.each([
  [200, 'end them', 8],
  [500, 'leave them due, on a fresh ladder', 16],
])('retries that are in flight during a restart, and answered %d, %s', async (status, _, requests) => {
  const held = heldAnswers();
  const { tenant, receiver, subscription } = await subscribed(server, 500, { retry: { schedule: ['1m'] } });
  await tenant.publishMany(8);
  await subscription.attempts(8);
  receiver.answer = held.answer;
  await server.advance(70_000);
  await receiver.received(16);
  await markFailing(subscription.id);
  await succeed(subscription.post('/reactivate'));
  receiver.answer = 200;
  held.release(status);

  await subscription.deliveries('succeeded', 8);
  expect(receiver.requests).toHaveLength(8 + requests);
});

test('an event with a deliverAt in the past keeps its place in an ordered lane through a reactivation', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 500, { ordered: true, retry: { schedule: [] } });
  const ids = [
    await tenant.publish(),
    await tenant.publish(),
    await tenant.publish({ deliverAt: '2020-01-01T00:00:00Z' }),
  ];
  await subscription.deliveries('failed', 3);
  await markFailing(subscription.id);
  receiver.answer = 200;
  await succeed(subscription.post('/reactivate'));

  expect((await receiver.received(6)).slice(3).map(({ json }) => json.id)).toEqual(ids);
});
