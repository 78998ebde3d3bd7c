import { invalidField } from '../../core/problems/problem.js';
import type { SubscriptionStatus } from './subscription.entity.js';

/** A change may repeat the status that it read. For any other, this throws a 422 that names the route to use. */
export function refuseStatusChange(current: SubscriptionStatus, wanted: SubscriptionStatus | undefined): void {
  if (wanted === undefined || wanted === current) return;
  const action = actionFor(current, wanted);
  const cure = action
    ? `Use POST /v1/tenants/{tenant}/subscriptions/{id}/${action}`
    : `Only failed attempts make a subscription ${wanted}. To stop deliveries, use POST /v1/tenants/{tenant}/subscriptions/{id}/pause`;
  throw invalidField('status', `is "${current}", and cannot be changed by a PATCH. ${cure}`);
}

function actionFor(current: SubscriptionStatus, wanted: SubscriptionStatus): string | undefined {
  if (wanted === 'failing' || wanted === 'failed') return undefined;
  if (current === 'archived') return 'unarchive';
  if (wanted === 'archived') return 'archive';
  if (wanted === 'paused') return 'pause';
  return current === 'paused' ? 'resume' : 'reactivate';
}
