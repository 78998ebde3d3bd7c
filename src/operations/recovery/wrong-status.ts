import { Problem } from '../../core/problems/problem.js';
import type { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import type { StatusAction } from './status-transitions.js';

/** `refused` completes "so it cannot…". */
export function wrongStatus({ tenantId, id, status }: Subscription, refused: string, instead: StatusAction): Problem {
  const route = `POST /v1/tenants/${encodeURIComponent(tenantId)}/subscriptions/${id}/${instead}`;
  const detail = `The subscription is ${status}, so it cannot ${refused}. To make it active, call ${route}.`;
  return new Problem(409, 'wrong_status', detail);
}
