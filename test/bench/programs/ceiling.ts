// The ceiling: accept, sign and forward, storing nothing.
import { acceptEvents, endpointOf, send, settings } from './reference.js';
import { subscriptionOf, tenantOf } from './subscriptions.js';

// Past this many unsent events, a publish waits for its own delivery, so that a growing heap does not slow it down.
const MOST_UNSENT = 1000;

const endpoints = new Map(
  Array.from({ length: settings.tenants }, (_, number) => [
    tenantOf(number),
    endpointOf(subscriptionOf(number, settings.receiverUrl)),
  ]),
);
let unsent = 0;

await acceptEvents(async (tenant, message) => {
  const sent = send(endpoints.get(tenant)!, message).then(() => unsent--);
  if (++unsent > MOST_UNSENT) await sent;
});
