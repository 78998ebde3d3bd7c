import { limitAfterRefusal } from '../../core/flow/batch-size-limit.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { DeliveryOutcome } from '../recording/write-outcomes.sql.js';
import { type AttemptResult, retriedAtNewUrl } from '../sending/attempt-runner.service.js';
import { isBatchTooLarge } from '../sending/attempt.js';
import type { BuildResult } from '../sending/request-builder.service.js';
import type { EndpointHealth, StatusChange } from './endpoint-health.js';

/** What came of the rows that a lane took for one request. */
export interface DeliveryResult {
  outcomes: DeliveryOutcome[];
  /** Some of them must be read again. */
  leftOver: boolean;
  change?: StatusChange;
}

/** A lane at the moment that an attempt ends. */
interface LaneNow {
  /** The subscription may have changed since the request was built, or be gone. */
  endpoint: Endpoint | undefined;
  health: EndpointHealth;
  othersWait: boolean;
  now: number;
}

export function resultWithoutAttempt({ request, ended, leftOver }: BuildResult): DeliveryResult {
  return { outcomes: ended, leftOver: leftOver || request !== undefined };
}

/** Also lets the lane's health learn from the attempt. */
export function resultOfAttempt(
  sentTo: Endpoint,
  { ended, leftOver }: BuildResult,
  result: AttemptResult,
  { endpoint, health, othersWait, now }: LaneNow,
): DeliveryResult {
  const { attempt } = result;
  if (!attempt.succeeded && endpoint?.catchUp && endpoint.url !== sentTo.url) {
    return { outcomes: [...ended, retriedAtNewUrl(result, now)], leftOver };
  }
  const outcomes = ended.length === 0 ? [result] : [...ended, result];
  // An answer from before a restart says nothing of the endpoint as it is now.
  if (endpoint?.restartedAt !== sentTo.restartedAt) return { outcomes, leftOver };
  if (isBatchTooLarge(attempt)) {
    health.batchLimit = limitAfterRefusal(health.batchLimit, attempt.request?.bytes ?? 0, now);
    return { outcomes, leftOver };
  }
  return { outcomes, leftOver, change: health.recordAttempt(endpoint, result, othersWait, now) };
}
