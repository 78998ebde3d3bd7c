import { timeOfId } from '../../core/ids/id.js';
import { days } from '../../core/time/duration.js';
import { SUCCEEDED } from '../sending/attempt.js';
import { isPackable, type PackedExchange, packExchange, type RowValues, unpackExchange } from './packed-exchange.js';
import type { DeliveryOutcome } from './write-outcomes.sql.js';

/**
 * A delivery that succeeded at once, which one row of `successes` can hold together with its attempt. Hundreds wait to
 * be written at any time, and in this form they take a fraction of the memory.
 */
export interface FirstSuccess extends RowValues, Pick<DeliveryOutcome, 'ladderStep' | 'at'> {
  attemptId: string;
  durationMs: number;
  statusCode: number;
  exchange: PackedExchange;
}

const dayOf = (id: string): number => Math.floor(timeOfId(id) / days(1));

/** Undefined for any other outcome. */
export function asFirstSuccess(outcome: DeliveryOutcome): FirstSuccess | undefined {
  const { laneId, attempt, batchId, generation, ladderStep, at } = outcome;
  if (!attempt?.succeeded || attempt.number > 1 || attempt.manual || batchId !== null || generation !== 0)
    return undefined;
  const { id, startedAt, durationMs, statusCode, request, response } = attempt;
  const eventId = outcome.eventIds[0];
  const type = outcome.eventTypes?.[0];
  if (eventId === undefined || type === undefined || dayOf(id) !== dayOf(eventId)) return undefined;
  if (statusCode === null || !request || !response || !isPackable(request, response)) return undefined;
  const exchange = packExchange(request, response, { subscriptionId: laneId, eventId, type, startedAt });
  return {
    subscriptionId: laneId,
    eventId,
    type,
    startedAt,
    attemptId: id,
    durationMs,
    statusCode,
    exchange,
    ladderStep,
    at,
  };
}

/** The outcome that it was made from. */
export function outcomeOf(success: FirstSuccess): DeliveryOutcome {
  const { subscriptionId, eventId, startedAt, durationMs, statusCode, ladderStep, at } = success;
  const shared = { eventIds: [eventId], batchId: null };
  return {
    ...shared,
    laneId: subscriptionId,
    eventTypes: [success.type],
    generation: 0,
    ladderStep,
    finalStatus: SUCCEEDED,
    at,
    attempt: {
      ...shared,
      ...unpackExchange(success.exchange, success),
      id: success.attemptId,
      subscriptionId,
      number: 1,
      startedAt,
      durationMs,
      succeeded: true,
      statusCode,
      error: null,
      test: false,
      manual: false,
      nextAttemptAt: null,
    },
  };
}
