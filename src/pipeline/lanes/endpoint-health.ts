import { failAtOnce, review, type Standing, type Transition } from '../../core/breaker/breaker.js';
import { emptyRecord, observe, type TrackRecord } from '../../core/breaker/attempt-stats.js';
import { isOperational } from '../../core/filters/event-type.js';
import type { Repute } from '../../core/flow/capacity.js';
import { concurrencyOf, firstPace, isProbing, type Pace, paceAfter } from '../../core/flow/concurrency-window.js';
import { RateWindow, type Spent } from '../../core/flow/rate-window.js';
import { ladderLength } from '../../core/retry/policy.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { Carried } from '../sending/attempt-runner.service.js';

/** What must outlast a hand-over. */
export interface LaneState {
  restartedAt: number;
  record: TrackRecord;
  pace: Pace;
  spent: Spent[];
}

export interface StatusChange {
  /** As it was before the change. */
  endpoint: Endpoint;
  transition: Transition;
  lastError: string | null;
  /** False if Hooklane's own events alone caused it: telling of it by yet another could go round for ever. */
  announce: boolean;
}

export function takesDeliveries(endpoint: Endpoint | undefined): endpoint is Endpoint & Standing {
  return endpoint?.status === 'active' || endpoint?.status === 'failing';
}

/** What a lane has learnt of its endpoint, and what follows: how fast to go, and when its status must change. */
export class Conduct {
  readonly rate: RateWindow;
  /** When the breaker wants to be asked again. */
  reviewAt = 0;
  repute: Repute;
  private restartedAt: number;
  private record: TrackRecord;
  private pace: Pace;

  constructor(state: LaneState | null) {
    this.rate = new RateWindow(state?.spent);
    this.restartedAt = state?.restartedAt ?? 0;
    this.record = state?.record ?? emptyRecord();
    this.pace = state?.pace ?? firstPace();
    this.repute = this.pace.overloads > 0 ? 'overloaded' : 'unknown';
  }

  get holdUntil(): number {
    return this.pace.holdUntil;
  }

  concurrency(endpoint: Endpoint): number {
    return endpoint.ordered ? 1 : concurrencyOf(this.pace, endpoint.maxConcurrency);
  }

  /** Called with the subscription each time that it has been read. */
  follow(endpoint: Endpoint): void {
    this.reviewAt = 0;
    this.rate.cancelReservation();
    if (endpoint.restartedAt === this.restartedAt) return;
    this.restartedAt = endpoint.restartedAt;
    this.record = emptyRecord();
    this.pace = firstPace();
    this.repute = 'unknown';
  }

  learn(endpoint: Endpoint, carried: Carried, othersWait: boolean, now: number): StatusChange | undefined {
    const { attempt, ending, retryAfter, eventTypes } = carried;
    const { startedAt, statusCode, error } = attempt;
    this.pace = paceAfter(this.pace, { statusCode, retryAfter }, endpoint.maxConcurrency, now);
    this.repute = this.pace.overloads > 0 ? 'overloaded' : 'answering';
    const observation = { startedAt, error: error?.message ?? null, operational: eventTypes.every(isOperational) };
    observe(this.record, observation, endpoint.breaker, now);

    if (!takesDeliveries(endpoint)) return undefined;
    if (ending?.reason === 'gone') return this.change(endpoint, failAtOnce(endpoint, this.record, 'gone'));
    const exhausted = ending?.reason === 'exhausted' || (othersWait && this.probedForWholeLadder(endpoint, now));
    if (exhausted && endpoint.breaker.failOnExhaustion) {
      return this.change(endpoint, failAtOnce(endpoint, this.record, 'exhausted'));
    }
    return this.review(endpoint, now);
  }

  review(endpoint: Endpoint & Standing, now: number): StatusChange | undefined {
    const verdict = review(endpoint, this.record, endpoint.breaker, now);
    if (verdict.to !== null) return this.change(endpoint, verdict);
    this.reviewAt = verdict.reviewAt;
    return undefined;
  }

  snapshot(): LaneState {
    return { restartedAt: this.restartedAt, record: this.record, pace: this.pace, spent: this.rate.snapshot() };
  }

  // Probes are shared among all that wait, so none of them might reach the end of its ladder for days.
  private probedForWholeLadder({ retry }: Endpoint, now: number): boolean {
    return isProbing(this.pace) && now - this.pace.overloadedSince > ladderLength(retry) * (1 + retry.jitter);
  }

  private change(endpoint: Endpoint, transition: Transition): StatusChange {
    const { lastError, sawApplicationEvent } = this.record;
    this.record = transition.to === 'active' ? emptyRecord() : { ...this.record, sawApplicationEvent: false };
    this.reviewAt = 0;
    return { endpoint, transition, lastError, announce: sawApplicationEvent || transition.to === 'failed' };
  }
}
