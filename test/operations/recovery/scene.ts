import { type Api, succeed } from '../../support/api.js';
import type { Answer, Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

export const ONE_ATTEMPT = { retry: { schedule: ['1s'], maxAttempts: 1 } };
export const SLOW_RETRY = { retry: { schedule: ['1h'] } };
export const LONG_AGO = '2000-01-01T00:00:00Z';

/** A new tenant with one subscription to a new receiver. */
export async function setUp(server: Server, settings: object = {}, answer: Answer = 200) {
  const tenant = await server.tenant();
  const receiver = await startReceiver(answer);
  return { tenant, receiver, subscription: await tenant.subscribe({ url: receiver.url, ...settings }) };
}

export const idsAt = (receiver: Receiver) => receiver.requests.map(({ headers }) => headers['webhook-id']);
export const eventIdsOf = (deliveries: any[]) => deliveries.map(({ eventId }) => eventId);

export function completion(subscription: Api, replayId: string) {
  return waitFor(async () => {
    const replay = await succeed(subscription.get(`/replays/${replayId}`));
    return replay.status !== 'running' && replay;
  });
}

/** Starts a replay, and returns it once it has ended. */
export async function replay(subscription: Api, request: object) {
  return completion(subscription, (await succeed(subscription.post('/replays', { since: LONG_AGO, ...request }))).id);
}
