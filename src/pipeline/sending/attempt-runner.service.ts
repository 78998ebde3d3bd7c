import { Injectable } from '@nestjs/common';
import { nextStep, type NextStep } from '../../core/retry/next-step.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import { ladderStepOf } from '../lanes/due-delivery.js';
import type { DeliveryOutcome } from '../recording/write-outcomes.sql.js';
import { type Attempt, isBatchTooLarge, SUCCEEDED } from './attempt.js';
import type { DeliveryRequest } from './request-builder.service.js';
import { SignAndSendService } from './sign-and-send.service.js';

export interface AttemptResult extends DeliveryOutcome {
  attempt: Attempt;
  retryAfter: number | undefined;
  eventTypes: string[];
}

/** In place of a failure at a URL that was replaced meanwhile. Catching up passes over what is in flight. */
export function retriedAtNewUrl(result: AttemptResult, now: number): AttemptResult {
  const attempt = { ...result.attempt, nextAttemptAt: now };
  const retryState = result.finalStatus?.reason === 'manual' ? ({ manual: 'once' } as const) : null;
  return { ...result, attempt, keepsLadderStep: true, retryState, finalStatus: null, at: now };
}

/** Makes one attempt at a request, and decides whether and when it is retried. */
@Injectable()
export class AttemptRunner {
  constructor(
    private readonly sender: SignAndSendService,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {}

  send(endpoint: Endpoint, { message, lead }: DeliveryRequest, onRendered: (bytes: number) => void): Promise<Attempt> {
    const manual = lead.retryState?.manual !== undefined;
    return this.sender.send(endpoint, message, { number: lead.attempts + 1, test: false, manual, onRendered });
  }

  judge(endpoint: Endpoint, { message, lead }: DeliveryRequest, attempt: Attempt, now: number): AttemptResult {
    const { succeeded, statusCode, number, retryAfter } = attempt;
    const place = { attemptOnLadder: number - lead.ladderStart, attempts: number, state: lead.retryState };
    const step: NextStep = isBatchTooLarge(attempt)
      ? { kind: 'retry', at: now, climbs: false, state: lead.retryState }
      : nextStep({ succeeded, statusCode, retryAfter }, place, endpoint, now, Math.random());
    const retry = step.kind === 'retry' ? step : undefined;
    if (retry) attempt.nextAttemptAt = retry.at;

    this.report(endpoint, attempt, message.id);
    if (number === 1) this.metrics.deliveryLag.observe(Math.max(0, now - lead.dueAt) / 1000);
    return {
      laneId: endpoint.id,
      eventIds: attempt.eventIds,
      batchId: attempt.batchId,
      generation: lead.generation,
      ladderStep: ladderStepOf(lead),
      keepsLadderStep: retry?.climbs === false,
      retryState: retry?.state,
      attempt,
      finalStatus: step.kind === 'give-up' ? { status: 'failed', reason: step.reason } : succeeded ? SUCCEEDED : null,
      at: attempt.nextAttemptAt ?? now,
      retryAfter,
      eventTypes: message.events.map(({ type }) => type),
    };
  }

  private report({ id, tenantId }: Endpoint, attempt: Attempt, messageId: string): void {
    const outcome = attempt.succeeded ? 'succeeded' : 'failed';
    this.metrics.attempts.inc({ outcome });
    this.metrics.attemptDuration.observe(attempt.durationMs / 1000);
    this.log.info('Attempt', {
      tenantId,
      subscriptionId: id,
      messageId,
      number: attempt.number,
      outcome,
      statusCode: attempt.statusCode,
      error: attempt.error?.code,
      durationMs: attempt.durationMs,
    });
  }
}
