import { z } from 'zod';
import { maskUrl } from '../../infrastructure/egress/url-secrets.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { pageSchema } from '../../infrastructure/http/page.js';
import type { Attempt } from '../../pipeline/sending/attempt.js';

export const OUTCOMES = ['succeeded', 'failed'] as const;
export const TRIGGERS = ['scheduled', 'manual'] as const;

const headersSchema = z.record(z.string(), z.string());
const erasedSchema = z.boolean().optional().describe('True if its headers and body are not kept, as after an erasure.');

const requestSchema = z
  .object({
    method: z.string(),
    url: z.string().describe('With its query values and the tokens in its path masked.'),
    headers: headersSchema.describe('The values of custom headers and of `authorization` are hidden.'),
    bytes: z.int().describe('The size of the whole body.'),
    body: z.string().nullable().describe('The start of the body. Null for a success with no transform.'),
    truncated: z.boolean(),
    erased: erasedSchema,
  })
  .meta({ id: 'AttemptRequest' });

const responseSchema = z
  .object({
    headers: headersSchema,
    body: z.string().describe('At most the first 4 KiB.'),
    encoding: z
      .enum(['utf8', 'base64'])
      .describe('`base64` for a body that is neither UTF-8 nor in the charset that it declares.'),
    truncated: z.boolean(),
    erased: erasedSchema,
  })
  .meta({ id: 'AttemptResponse' });

export const attemptErrorSchema = z
  .object({
    code: z.string().describe('Stable, for programs.'),
    message: z.string().describe('In plain words.'),
  })
  .meta({ id: 'AttemptError' });

export const attemptSchema = z
  .object({
    id: z.string(),
    subscriptionId: z.string(),
    eventIds: z.array(z.string()).describe('One event, or the members of a batch.'),
    batchId: z.string().nullable(),
    number: z.int().describe('1 for the first attempt at a delivery.'),
    startedAt: z.iso.datetime(),
    durationMs: z.int(),
    outcome: z.enum(OUTCOMES),
    statusCode: z.int().nullable().describe('Null if there was no answer.'),
    error: attemptErrorSchema.nullable(),
    nextAttemptAt: z.iso.datetime().nullable().describe('The retry that this attempt led to, if any.'),
    test: z.boolean().describe('Whether it was a test delivery.'),
    trigger: z
      .enum(TRIGGERS)
      .describe('`manual` if somebody asked for it, as for a test, a resend or a retry by hand.'),
    request: requestSchema.nullable().describe('Null if a transform failed, and nothing was sent.'),
    response: responseSchema.nullable(),
  })
  .meta({
    id: 'Attempt',
    description: 'One HTTP request, and what came of it.',
    examples: [
      {
        id: 'att_01qh5z8k2m000000c4t7w9xbde',
        subscriptionId: 'sub_01qh5y2d7g000000h2m5s8zqtc',
        eventIds: ['evt_01qh5z8jy0000000r6n3p8vkfa'],
        batchId: null,
        number: 1,
        startedAt: '2030-01-31T09:30:00.012Z',
        durationMs: 84,
        outcome: 'failed',
        statusCode: 503,
        error: { code: 'unexpected_status', message: 'The endpoint answered 503.' },
        nextAttemptAt: '2030-01-31T09:30:05.096Z',
        test: false,
        trigger: 'scheduled',
        request: { method: 'POST', url: 'https://example.com/in', headers: {}, bytes: 2, body: '{}', truncated: false },
        response: { headers: { 'content-type': 'text/plain' }, body: 'Busy', encoding: 'utf8', truncated: false },
      },
    ],
  });

export const attemptPageSchema = pageSchema('AttemptPage', attemptSchema);

export type AttemptView = z.infer<typeof attemptSchema>;

// A signature lets whoever also has the body repeat the request, and a cookie may be a session at the endpoint.
const GRANTS_ACCESS = /signature|hmac|token|secret|cookie|api-?key|authorization/i;

function withoutAccess<Message extends { headers: Record<string, string> }>(message: Message): Message {
  const headers = Object.entries(message.headers).map(([name, value]): [string, string] => {
    if (GRANTS_ACCESS.test(name)) return [name, '***'];
    return [name, name.toLowerCase() === 'location' ? maskUrl(value) : value];
  });
  return { ...message, headers: Object.fromEntries(headers) };
}

export function presentAttempt(attempt: Attempt, caller: Principal): AttemptView {
  const { response, nextAttemptAt } = attempt;
  // An earlier release stored the path as it was, and the job that masks it may not have come this far.
  const request = attempt.request && { ...attempt.request, url: maskUrl(attempt.request.url) };
  const isViewer = caller.role === 'viewer';
  return {
    id: attempt.id,
    subscriptionId: attempt.subscriptionId,
    eventIds: attempt.eventIds,
    batchId: attempt.batchId,
    number: attempt.number,
    startedAt: new Date(attempt.startedAt).toISOString(),
    durationMs: attempt.durationMs,
    outcome: attempt.succeeded ? 'succeeded' : 'failed',
    statusCode: attempt.statusCode,
    error: attempt.error,
    nextAttemptAt: nextAttemptAt === null ? null : new Date(nextAttemptAt).toISOString(),
    test: attempt.test,
    trigger: attempt.test || attempt.manual ? 'manual' : 'scheduled',
    request: request && isViewer ? withoutAccess(request) : request,
    response: response && isViewer ? withoutAccess(response) : response,
  };
}
