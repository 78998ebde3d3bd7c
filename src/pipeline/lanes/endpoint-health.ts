import {
  Breaker,
  type BreakerDecision,
  type BreakerState,
  type BreakerTransition,
} from '../../core/breaker/breaker.js';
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
import {
  countRefused,
  countTaken,
  type LearnedPace,
  pacedConcurrency,
  restsUntil,
  unknownPace,
} from '../../core/flow/learned-pace.js';
import { RateWindow } from '../../core/flow/rate-window.js';
import { slowDownUntil } from '../../core/retry/next-step.js';
import { ladderLength } from '../../core/retry/policy.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { AttemptResult } from '../sending/attempt-runner.service.js';
import type { LaneState } from './lane-state.js';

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
  private breaker: Breaker;
  private pace: ConcurrencyWindow;
  private learnedPace: LearnedPace;

  constructor(state: LaneState | null) {
    this.rate = new RateWindow(state?.spent);
    this.restartedAt = state?.restartedAt ?? 0;
    this.breaker = new Breaker(state ?? undefined);
    this.pace = state?.pace ?? initialWindow();
    this.learnedPace = state?.learnedPace ?? unknownPace();
    this.batchLimit = state?.batchLimit;
  }

  get holdUntil(): number {
    return Math.max(this.pace.holdUntil, restsUntil(this.learnedPace));
  }

  concurrency(endpoint: Endpoint): number {
    if (endpoint.ordered) return 1;
    return Math.min(concurrencyOf(this.pace, endpoint.maxConcurrency), pacedConcurrency(this.learnedPace));
  }

  /** Called with the subscription each time that it has been read. */
  onEndpointLoaded(endpoint: Endpoint): void {
    this.reviewAt = 0;
    this.rate.cancelReservation();
    if (endpoint.restartedAt === this.restartedAt) return;
    this.restartedAt = endpoint.restartedAt;
    this.breaker = new Breaker();
    this.pace = initialWindow();
    this.learnedPace = unknownPace();
    this.responsiveness = 'unknown';
    this.batchLimit = undefined;
  }

  recordAttempt(endpoint: Endpoint, result: AttemptResult, othersWait: boolean, now: number): StatusChange | undefined {
    const { attempt, finalStatus, retryAfter, eventTypes } = result;
    const { startedAt, statusCode, error } = attempt;
    this.pace = windowAfter(this.pace, { statusCode, retryAfter }, endpoint.maxConcurrency, now);
    this.responsiveness = statusCode === null ? 'silent' : 'answering';
    const restUntil = slowDownUntil({ statusCode, retryAfter });
    if (restUntil !== undefined) countRefused(this.learnedPace, startedAt, restUntil, now);
    else if (this.pace.overloads === 0) countTaken(this.learnedPace, startedAt, now);

    // Whatever makes it take deliveries again clears its record.
    if (!takesDeliveries(endpoint)) return undefined;
    const observation = { startedAt, error: error?.message ?? null, operational: eventTypes.every(isOperational) };
    const decision = this.breaker.afterAttempt(endpoint, observation, now);
    if (finalStatus?.reason === 'gone') return this.follow(endpoint, this.breaker.failAtOnce(endpoint, 'gone'));
    const exhausted = finalStatus?.reason === 'exhausted' || (othersWait && this.probedForWholeLadder(endpoint, now));
    if (exhausted && endpoint.breaker.failOnExhaustion) {
      return this.follow(endpoint, this.breaker.failAtOnce(endpoint, 'exhausted'));
    }
    return this.follow(endpoint, decision);
  }

  evaluateBreaker(endpoint: Endpoint & BreakerState, now: number): StatusChange | undefined {
    return this.follow(endpoint, this.breaker.review(endpoint, now));
  }

  snapshot(): LaneState {
    return {
      restartedAt: this.restartedAt,
      ...this.breaker.snapshot(),
      pace: this.pace,
      learnedPace: this.learnedPace.restMs > 0 ? this.learnedPace : undefined,
      spent: this.rate.snapshot(),
      batchLimit: this.batchLimit,
    };
  }

  // Probes are shared among all that wait, so none of them might reach the end of its ladder for days.
  private probedForWholeLadder({ retry }: Endpoint, now: number): boolean {
    return isProbing(this.pace) && now - this.pace.overloadedSince > ladderLength(retry) * (1 + retry.jitter);
  }

  private follow(endpoint: Endpoint, decision: BreakerDecision): StatusChange | undefined {
    this.reviewAt = decision.to === null ? decision.reviewAt : 0;
    if (decision.to === null) return undefined;
    const { lastError, sawApplicationEvent } = this.breaker.enter(decision.to);
    return { endpoint, transition: decision, lastError, announce: sawApplicationEvent || decision.to === 'failed' };
  }
}
