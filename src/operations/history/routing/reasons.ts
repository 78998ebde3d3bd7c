// Customers read these sentences in the portal, so they name no field and no product.
import type { FilterResult } from '../../../core/filters/cel.js';
import { isOperational } from '../../../core/filters/event-type.js';
import { labelOf, unmetLabel } from '../../../core/filters/labels.js';
import { matchesAnyPattern } from '../../../core/filters/type-pattern.js';
import type { Subscription } from '../../../resources/subscriptions/subscription.entity.js';
import type { DeliveryView } from '../delivery-view.js';
import type { EventView } from '../event-view.js';
import type { EarlierRoute } from './earlier-routes.js';
import type { RoutingView } from './routing.schemas.js';

export type Verdict = Pick<RoutingView, 'reason' | 'message'>;

// Enough to recognise a list, which may have hundreds.
const MOST_NAMED = 5;

const HELD: Partial<Record<Subscription['status'], Verdict>> = {
  paused: { reason: 'paused', message: 'It is paused. The event waits until it is resumed.' },
  failed: { reason: 'endpoint_failed', message: 'It kept failing. The event waits until it is reactivated.' },
  archived: { reason: 'archived', message: 'It was archived before the event was delivered.' },
};

export const NO_RECORD: Verdict = {
  reason: 'unknown',
  message: 'Its settings match the event, but no delivery is on record. They may have been changed at that moment.',
};

export function verdictOfDelivery({ status }: Subscription, delivery: DeliveryView): Verdict {
  const held = delivery.status === 'pending' ? HELD[status] : undefined;
  return held ?? { reason: 'routed', message: 'The event was queued for it.' };
}

/** For a subscription that has no delivery of the event. Undefined if only its filter can say why. */
export function verdictWithoutFilter(
  event: EventView,
  subscription: Subscription,
  route: EarlierRoute,
): Verdict | undefined {
  if (event.subscriptionId !== null) {
    if (event.subscriptionId === subscription.id) return NO_RECORD;
    return { reason: 'other_subscription', message: 'The event was published to one other endpoint only.' };
  }
  if (subscription.createdAt.getTime() >= Date.parse(event.receivedAt)) {
    return { reason: 'created_later', message: 'It was added after the event was published.' };
  }
  if (route.wasArchived) return { reason: 'archived', message: 'It was archived when the event was published.' };
  if (!matchesAnyPattern(route.eventTypes, event.type)) {
    const message = isOperational(event.type)
      ? 'It did not ask for this type, which must be asked for by name.'
      : `It asked for ${quoted(route.eventTypes ?? [], 'and')}, not for this type.`;
    return { reason: 'type', message };
  }
  const name = route.labels ? unmetLabel(route.labels, event.labels) : undefined;
  if (name !== undefined) {
    const value = labelOf(event.labels, name);
    const wanted = `It asked for the label ${JSON.stringify(name)} to be ${quoted(route.labels?.[name] ?? [], 'or')}`;
    const found = value === undefined ? 'the event has no such label' : `the event has ${quoted(value, 'and')}`;
    return { reason: 'label', message: `${wanted}, and ${found}.` };
  }
  if (route.filter === null) return NO_RECORD;
  if (event.erasedAt === null) return undefined;
  return {
    reason: 'erased',
    message: "Its filter probably left the event out. That cannot be checked, as the event's data is erased.",
  };
}

export function verdictOfFilter(result: FilterResult): Verdict {
  if (result === true) return NO_RECORD;
  if (result === false) return { reason: 'filter', message: 'Its filter was false for this event.' };
  return { reason: 'filter_error', message: `Its filter had no answer, which counts as no match: ${result.error}.` };
}

function quoted(values: string | readonly string[], word: 'and' | 'or'): string {
  const all = [values].flat();
  const named = all.slice(0, MOST_NAMED).map((text) => JSON.stringify(text));
  if (all.length > MOST_NAMED) named.push(`${all.length - MOST_NAMED} more`);
  return new Intl.ListFormat('en-GB', { type: word === 'and' ? 'conjunction' : 'disjunction' }).format(named);
}
