import { STATUS_CODES } from 'node:http';
import type { Access } from '../access.js';

interface Facts {
  access: Access;
  hasPathParameters: boolean;
  hasQuery: boolean;
  hasBody: boolean;
}

interface Refusal {
  name: string;
  status: number | 'default';
  description: string;
  example: { code: string; detail: string; errors?: { path: string; message: string }[] };
  applies: (facts: Facts) => boolean;
}

const REFUSALS: Refusal[] = [
  {
    name: 'BadRequest',
    status: 400,
    description: 'The body cannot be read, or an endpoint failed its challenge.',
    example: { code: 'invalid_json', detail: 'The body is not valid JSON.' },
    applies: ({ hasBody }) => hasBody,
  },
  {
    name: 'Unauthorized',
    status: 401,
    description: 'The credentials are missing, unknown, expired or revoked.',
    example: { code: 'invalid_credentials', detail: 'The key or token is not known here, or has been revoked.' },
    applies: ({ access }) => access !== 'public',
  },
  {
    name: 'Forbidden',
    status: 403,
    description: "The caller's role may not do this.",
    example: { code: 'forbidden', detail: 'The role viewer may not do this.' },
    applies: ({ access }) => access !== 'public' && access !== 'signed-in',
  },
  {
    name: 'NotFound',
    status: 404,
    description: "The tenant or the resource does not exist, or is not the caller's.",
    example: { code: 'not_found', detail: 'There is no tenant "acme".' },
    applies: ({ hasPathParameters }) => hasPathParameters,
  },
  {
    name: 'IdempotencyConflict',
    status: 409,
    description: 'The idempotency key was used before for other content, or another event has the `externalId`.',
    example: {
      code: 'idempotency_conflict',
      detail: 'idempotencyKey was used before for an event with other content.',
    },
    applies: ({ access }) => access === 'publish',
  },
  {
    name: 'TooLarge',
    status: 413,
    description: 'The body, or a part of it, is over a limit.',
    example: { code: 'body_too_large', detail: 'The body is over the limit of 16 MiB.' },
    applies: ({ hasBody }) => hasBody,
  },
  {
    name: 'Invalid',
    status: 422,
    description:
      'A field or a parameter is invalid, unknown, or past the subscription policy (`not_allowed`). `errors` lists each.',
    example: {
      code: 'validation_failed',
      detail: 'type is required.',
      errors: [{ path: 'type', message: 'is required' }],
    },
    applies: ({ hasBody, hasQuery }) => hasBody || hasQuery,
  },
  {
    name: 'TooManyRequests',
    status: 429,
    description: 'A rate limit is used up, or the server is busy. Try again after `Retry-After`.',
    example: { code: 'rate_limited', detail: "The tenant's publish rate limit is used up." },
    applies: ({ access }) => access === 'publish',
  },
  {
    name: 'OtherProblem',
    status: 'default',
    description:
      'Any other refusal or failure, such as a 409 for a state that forbids the change. A 429 or a 503 carries `Retry-After`.',
    example: { code: 'database_unavailable', detail: 'The database is not available. Try again shortly.' },
    applies: () => true,
  },
];

const RETRY_AFTER = { 'Retry-After': { description: 'Seconds to wait.', schema: { type: 'integer' } } };

/** For `components.responses`. */
export const PROBLEM_RESPONSES = Object.fromEntries(
  REFUSALS.map(({ name, status: key, description, example: { code, detail, errors = [] } }) => {
    const status = key === 'default' ? 503 : key;
    const requestId = 'req_01qh5z8jy0000000r6n3p8vkfa';
    const example = { type: 'about:blank', title: STATUS_CODES[status], status, code, detail, requestId, errors };
    const content = { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' }, example } };
    return [name, { description, ...(status >= 429 && { headers: RETRY_AFTER }), content }];
  }),
);

/** The refusals that follow from the shape of a route, by status. */
export function problemResponsesOf(facts: Facts): Record<string, { $ref: string }> {
  const refusals = REFUSALS.filter(({ applies }) => applies(facts));
  return Object.fromEntries(refusals.map(({ name, status }) => [status, { $ref: `#/components/responses/${name}` }]));
}
