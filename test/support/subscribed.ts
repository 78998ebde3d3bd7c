import type { Answer } from './receiver.js';
import type { Server } from './server.js';
import { startReceiver } from './use-server.js';

/** A new tenant with one subscription, to a new receiver. */
export async function subscribed(server: Server, answer: Answer, settings: object = {}) {
  const tenant = await server.tenant();
  const receiver = await startReceiver(answer);
  return { tenant, receiver, subscription: await tenant.subscribe({ url: receiver.url, ...settings }) };
}
