import { type AttemptStats, countAttempt, emptyAttemptStats } from '../../core/breaker/attempt-stats.js';
import { type BreakerState, type BreakerTransition, evaluateBreaker, failAtOnce } from '../../core/breaker/breaker.js';
import { isOperational } from '../../core/filters/event-type.js';
import type { BatchSizeLimit } from '../../core/flow/batch-size-limit.js';
import {
  concurrencyOf,
  type ConcurrencyWindow,
  initialWindow,
  isProbing,
  windowAfter,
} from '../../core/flow/concurrency-window.js';
import type { Responsiveness } from '../../core/flow/in-flight-capacity.js';
import { RateWindow, type SentRequests } from '../../core/flow/rate-window.js';
import { ladderLength } from '../../core/retry/policy.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { AttemptResult } from '../sending/attempt-runner.service.js';

/** What is stored in the lane's row, so that the next holder has it. */
export interface LaneState {
  restartedAt: number;
  record: AttemptStats;
  pace: ConcurrencyWindow;
  spent: SentRequests[];
  batchLimit?: BatchSizeLimit;
}

export interface StatusChange {
  /** As it was before the change. */
  endpoint: Endpoint;
  transition: BreakerTransition;
  lastError: string | null;
  /** False if Hooklane's own events alone caused it: publishing another such event about it could loop for ever. */
  announce: boolean;
}

export function takesDeliveries(endpoint: Endpoint | undefined): endpoint is Endpoint & BreakerState {
  return endpoint?.status === 'active' || endpoint?.status === 'failing';
}

/** What a lane has learnt of its endpoint, and what follows: how fast to go, and when its status must change. */
export class EndpointHealth {
  readonly rate: RateWindow;
  /** When the breaker wants to be asked again. */
  reviewAt = 0;
  responsiveness: Responsiveness = 'unknown';
  batchLimit: BatchSizeLimit | undefined;
  private restartedAt: number;
  private record: AttemptStats;
  private pace: ConcurrencyWindow;

  constructor(state: LaneState | null) {
    this.rate = new RateWindow(state?.spent);
    this.restartedAt = state?.restartedAt ?? 0;
    this.record = state?.record ?? emptyAttemptStats();
    this.pace = state?.pace ?? initialWindow();
    this.batchLimit = state?.batchLimit;
  }

  get holdUntil(): number {
    return this.pace.holdUntil;
  }

  concurrency(endpoint: Endpoint): number {
    return endpoint.ordered ? 1 : concurrencyOf(this.pace, endpoint.maxConcurrency);
  }

  /** Called with the subscription each time that it has been read. */
  onEndpointLoaded(endpoint: Endpoint): void {
    this.reviewAt = 0;
    this.rate.cancelReservation();
    if (endpoint.restartedAt === this.restartedAt) return;
    this.restartedAt = endpoint.restartedAt;
    this.record = emptyAttemptStats();
    this.pace = initialWindow();
    this.responsiveness = 'unknown';
    this.batchLimit = undefined;
  }

  recordAttempt(endpoint: Endpoint, result: AttemptResult, othersWait: boolean, now: number): StatusChange | undefined {
    const { attempt, finalStatus, retryAfter, eventTypes } = result;
    const { startedAt, statusCode, error } = attempt;
    this.pace = windowAfter(this.pace, { statusCode, retryAfter }, endpoint.maxConcurrency, now);
    this.responsiveness = statusCode === null ? 'silent' : 'answering';
    const observation = { startedAt, error: error?.message ?? null, operational: eventTypes.every(isOperational) };
    countAttempt(this.record, observation, endpoint.breaker, now);

    if (!takesDeliveries(endpoint)) return undefined;
    if (finalStatus?.reason === 'gone') return this.change(endpoint, failAtOnce(endpoint, this.record, 'gone'));
    const exhausted = finalStatus?.reason === 'exhausted' || (othersWait && this.probedForWholeLadder(endpoint, now));
    if (exhausted && endpoint.breaker.failOnExhaustion) {
      return this.change(endpoint, failAtOnce(endpoint, this.record, 'exhausted'));
    }
    return this.evaluateBreaker(endpoint, now);
  }

  evaluateBreaker(endpoint: Endpoint & BreakerState, now: number): StatusChange | undefined {
    const decision = evaluateBreaker(endpoint, this.record, endpoint.breaker, now);
    if (decision.to !== null) return this.change(endpoint, decision);
    this.reviewAt = decision.reviewAt;
    return undefined;
  }

  snapshot(): LaneState {
    return {
      restartedAt: this.restartedAt,
      record: this.record,
      pace: this.pace,
      spent: this.rate.snapshot(),
      batchLimit: this.batchLimit,
    };
  }

  // Probes are shared among all that wait, so none of them might reach the end of its ladder for days.
  private probedForWholeLadder({ retry }: Endpoint, now: number): boolean {
    return isProbing(this.pace) && now - this.pace.overloadedSince > ladderLength(retry) * (1 + retry.jitter);
  }

  private change(endpoint: Endpoint, transition: BreakerTransition): StatusChange {
    const { lastError, sawApplicationEvent } = this.record;
    this.record = transition.to === 'active' ? emptyAttemptStats() : { ...this.record, sawApplicationEvent: false };
    this.reviewAt = 0;
    return { endpoint, transition, lastError, announce: sawApplicationEvent || transition.to === 'failed' };
  }
}
