import type { SubscriptionStatus } from '../../resources/subscriptions/subscription.entity.js';

export type StatusAction = 'pause' | 'resume' | 'archive' | 'unarchive' | 'reactivate';

export type ActionResult =
  { kind: 'change'; to: SubscriptionStatus } | { kind: 'already' } | { kind: 'refuse'; instead: StatusAction };

const to = (status: SubscriptionStatus): ActionResult => ({ kind: 'change', to: status });
const use = (instead: StatusAction): ActionResult => ({ kind: 'refuse', instead });
const ALREADY: ActionResult = { kind: 'already' };

// prettier-ignore
const ACTION_RESULTS: Record<StatusAction, Record<SubscriptionStatus, ActionResult>> = {
  pause:      { active: to('paused'),   failing: to('paused'),      failed: to('paused'),      paused: ALREADY,        archived: use('unarchive') },
  resume:     { active: ALREADY,        failing: use('reactivate'), failed: use('reactivate'), paused: to('active'),   archived: use('unarchive') },
  reactivate: { active: ALREADY,        failing: to('active'),      failed: to('active'),      paused: use('resume'),  archived: use('unarchive') },
  archive:    { active: to('archived'), failing: to('archived'),    failed: to('archived'),    paused: to('archived'), archived: ALREADY },
  unarchive:  { active: ALREADY,        failing: use('reactivate'), failed: use('reactivate'), paused: use('resume'),  archived: to('active') },
};

/** What a person's action does to a subscription. The changes that Hooklane makes by itself are the breaker's. */
export function resultOfAction(action: StatusAction, status: SubscriptionStatus): ActionResult {
  return ACTION_RESULTS[action][status];
}
