import type { EventInput } from './event-fields.js';
import type { RoutingTable } from './routing-table-cache.service.js';

export const namesSubscription = ({ subscriptionId }: EventInput): boolean => subscriptionId !== undefined;

/** Puts a subscription's id where an event gives its alias or external id. */
export function withSubscriptionIds({ byId }: RoutingTable, inputs: EventInput[]): EventInput[] {
  const ids = new Map<string | null | undefined, string>();
  for (const { id, alias, externalId } of byId.values()) ids.set(alias, id).set(externalId, id);
  return inputs.map((input) => {
    const subscriptionId = ids.get(input.subscriptionId);
    return subscriptionId === undefined ? input : { ...input, subscriptionId };
  });
}
