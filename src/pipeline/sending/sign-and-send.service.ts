import { STATUS_CODES } from 'node:http';
import { Injectable } from '@nestjs/common';
import type { Message } from '../../core/formats/message.js';
import { renderRequest } from '../../core/formats/render.js';
import { isSuccess } from '../../core/formats/success-codes.js';
import { newId } from '../../core/ids/id.js';
import { retryAfterTime } from '../../core/retry/retry-after.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Egress } from '../../infrastructure/egress/egress.js';
import type { EgressResult } from '../../infrastructure/egress/request.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { Attempt, AttemptError } from './attempt.js';
import { recordedRequest, recordedResponse, withHeaders } from './redact-attempt.js';

// In every format, since a test's type and data may be those of a real event.
const TEST_HEADER = 'hooklane-test';

export interface AttemptInfo {
  number: number;
  test: boolean;
  manual: boolean;
  /** Called with the size of the body, before it is sent. */
  onRendered?: (bytes: number) => void;
}

/** Renders, signs and sends one request. Real deliveries and tests both go through here. */
@Injectable()
export class SignAndSendService {
  constructor(
    private readonly egress: Egress,
    private readonly slices: EventLoopSlices,
    private readonly clock: Clock,
  ) {}

  /** An endpoint's failure is an outcome, not an error. */
  async send(
    endpoint: Endpoint,
    message: Message,
    { number, test, manual, onRendered }: AttemptInfo,
  ): Promise<Attempt> {
    const { url, method, timeoutMs, auth, tls, render } = endpoint;
    const startedAt = this.clock.now();
    const started = performance.now();
    const request = renderRequest(message, render, { id: newId('att', startedAt), number, now: startedAt });
    onRendered?.(request.body.length);
    if (test) request.headers[TEST_HEADER] = 'true';
    const headers = withHeaders(request.headers, endpoint.headers);
    const body = render.hasBody ? request.body : undefined;
    const reply = await this.egress.send({
      url,
      method,
      headers,
      body,
      timeoutMs,
      auth,
      tls,
      interactive: test,
      inTurn: (work) => this.slices.call(endpoint.tenantId, work),
    });
    const error = errorOf(reply, endpoint);
    const now = this.clock.now();
    return {
      id: newId('att', now),
      subscriptionId: endpoint.id,
      eventIds: message.events.map(({ id }) => id),
      batchId: message.batchEncoding ? message.id : null,
      number,
      startedAt,
      durationMs: Math.round(performance.now() - started),
      succeeded: error === null,
      statusCode: reply.kind === 'answered' ? reply.statusCode : null,
      error,
      request: recordedRequest(endpoint, request, test || error !== null || endpoint.transform !== null),
      response: reply.kind === 'answered' ? recordedResponse(endpoint, reply) : null,
      test,
      manual,
      nextAttemptAt: null,
      retryAfter: reply.kind === 'answered' ? retryAfterTime(reply.headers['retry-after'], now) : undefined,
    };
  }

  /** Nothing was sent, but the error is kept where a person looks for one. */
  transformFailure(
    endpoint: Endpoint,
    eventId: string,
    message: string,
    { number, test, manual }: AttemptInfo,
  ): Attempt {
    const now = this.clock.now();
    return {
      id: newId('att', now),
      subscriptionId: endpoint.id,
      eventIds: [eventId],
      batchId: null,
      number,
      startedAt: now,
      durationMs: 0,
      succeeded: false,
      statusCode: null,
      error: { code: 'transform_failed', message },
      request: null,
      response: null,
      test,
      manual,
      nextAttemptAt: null,
    };
  }
}

function errorOf(reply: EgressResult, { successCodes }: Endpoint): AttemptError | null {
  if (reply.kind === 'error') return { code: reply.code, message: reply.message };
  const { statusCode } = reply;
  if (isSuccess(statusCode, successCodes)) return null;
  const kind = Math.floor(statusCode / 100);
  const answered = `The endpoint answered ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim();
  const advice =
    kind === 2
      ? `, and only ${[successCodes].flat().join(' or ')} counts as a success`
      : kind === 3
        ? ', and redirects are not followed'
        : '';
  return { code: 'unexpected_status', message: `${answered}${advice}.` };
}
