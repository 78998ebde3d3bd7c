import type { Status } from '../../resources/subscriptions/subscription.entity.js';

export type Action = 'pause' | 'resume' | 'archive' | 'unarchive' | 'reactivate';

export type Verdict = { kind: 'change'; to: Status } | { kind: 'already' } | { kind: 'refuse'; instead: Action };

const to = (status: Status): Verdict => ({ kind: 'change', to: status });
const use = (instead: Action): Verdict => ({ kind: 'refuse', instead });
const ALREADY: Verdict = { kind: 'already' };

// prettier-ignore
const VERDICTS: Record<Action, Record<Status, Verdict>> = {
  pause:      { active: to('paused'),   failing: to('paused'),      failed: to('paused'),      paused: ALREADY,        archived: use('unarchive') },
  resume:     { active: ALREADY,        failing: use('reactivate'), failed: use('reactivate'), paused: to('active'),   archived: use('unarchive') },
  reactivate: { active: ALREADY,        failing: to('active'),      failed: to('active'),      paused: use('resume'),  archived: use('unarchive') },
  archive:    { active: to('archived'), failing: to('archived'),    failed: to('archived'),    paused: to('archived'), archived: ALREADY },
  unarchive:  { active: ALREADY,        failing: use('reactivate'), failed: use('reactivate'), paused: use('resume'),  archived: to('active') },
};

/** What a person's action does to a subscription. The changes that Hooklane makes by itself are the breaker's. */
export function verdictOn(action: Action, status: Status): Verdict {
  return VERDICTS[action][status];
}
