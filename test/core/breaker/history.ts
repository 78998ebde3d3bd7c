import { Breaker, type BreakerDecision, type BreakerState } from '../../../src/core/breaker/breaker.js';
import type { BreakerPolicy } from '../../../src/core/breaker/policy.js';
import { hours, minutes } from '../../../src/core/time/duration.js';
import { decideDamping } from '../../../src/operations/notifications/flap-damping.js';

export const POLICY: BreakerPolicy = {
  failureRate: 0.95,
  windowMs: minutes(15),
  minAttempts: 5,
  failAfterMs: hours(72),
  failOnExhaustion: false,
  failOnGone: true,
};

export interface Try {
  at: number;
  succeeded: boolean;
}

export interface Change {
  to: 'active' | 'failing' | 'failed';
  at: number;
  reason: string;
  since: number | null;
  stopsAt?: number;
}

/** Plays attempts to a breaker as a lane would, and its changes of status to the damping as the email job would. */
export class Played {
  readonly changes: Change[] = [];
  readonly emails: Change[] = [];
  status: Change['to'] = 'active';
  private state: BreakerState;
  private reviewAt = Infinity;
  private readonly unsent: Change[] = [];
  private emailDueAt = Infinity;

  constructor(
    policy = POLICY,
    public breaker = new Breaker(),
    state: Partial<BreakerState> = {},
  ) {
    this.state = { status: 'active', statusChangedAt: 0, outageStartedAt: null, breaker: policy, ...state };
    this.status = this.state.status;
  }

  play(tries: Try[], afterEach?: (played: Played) => void) {
    for (const { at, succeeded } of tries) {
      this.waitUntil(at);
      if (this.status === 'failed') break;
      const attempt = { startedAt: at, error: succeeded ? null : 'refused', operational: false };
      this.follow(this.breaker.afterAttempt(this.state, attempt, at), at);
      afterEach?.(this);
    }
    return this;
  }

  waitUntil(time: number) {
    for (let now; (now = Math.min(this.reviewAt, this.emailDueAt)) <= time;) {
      if (now === this.reviewAt) this.follow(this.breaker.review(this.state, now), now);
      else this.sendEmails(now);
    }
    return this;
  }

  private follow(decision: BreakerDecision, now: number) {
    this.reviewAt = decision.to === null ? decision.reviewAt : Infinity;
    if (decision.to === null) return;
    const { to, reason, outageStartedAt } = decision;
    const change = {
      to,
      at: now,
      reason,
      since: outageStartedAt,
      ...(to === 'failing' && { stopsAt: decision.stopsAt }),
    };
    this.breaker.enter(to);
    this.status = to;
    if (to !== 'failed') this.state = { ...this.state, status: to, statusChangedAt: now, outageStartedAt };
    this.changes.push(change);
    this.unsent.push(change);
    this.sendEmails(now);
  }

  private sendEmails(now: number) {
    const kindOf = ({ to }: Change) => (to === 'active' ? 'recovered' : to);
    this.emailDueAt = Infinity;
    for (; this.unsent.length > 0; this.unsent.shift()) {
      const [notice] = this.unsent;
      const warning = this.emails.findLast(({ to }) => to === 'failing');
      const history = {
        kind: kindOf(notice),
        createdAt: notice.at,
        outdated: this.unsent.length > 1,
        outageWentOn:
          this.unsent.length > 1 && this.unsent[1].since === this.changes[this.changes.indexOf(notice) - 1]?.since,
        lastTold: this.emails.length > 0 ? kindOf(this.emails.at(-1)!) : null,
        lastWarning: warning ? { sentAt: warning.at, sameOutage: warning.since === notice.since } : null,
        outageEndsAt: this.breaker.snapshot().outage?.endsAt ?? null,
      } as const;
      const decision = decideDamping(history, now);
      if (decision.kind === 'hold') return void (this.emailDueAt = decision.until);
      if (decision.kind === 'send') this.emails.push({ ...notice, at: now });
    }
  }
}

/** An attempt every `gap` from `from` up to `to`. */
export function every(gap: number, from: number, to: number, succeeds: (index: number) => boolean): Try[] {
  return Array.from({ length: Math.floor((to - from) / gap) + 1 }, (_, index) => ({
    at: from + index * gap,
    succeeded: succeeds(index),
  }));
}

export const statuses = (changes: Change[]) => changes.map(({ to }) => to);
