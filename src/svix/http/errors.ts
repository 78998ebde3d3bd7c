import type { FastifyRequest } from 'fastify';
import type { FieldError, Problem } from '../../core/problems/problem.js';
import type { ProblemAnswer } from '../../infrastructure/http/problem.filter.js';
import { noRoute } from './not-served.js';

interface Refusal {
  status: number;
  code: string;
}

const CODES_BY_STATUS: Record<number, string> = {
  401: 'authentication_failed',
  403: 'insufficient access',
  404: 'not_found',
  409: 'conflict',
  413: 'payload_too_large',
};

/** By Hooklane's code, the refusals for which Svix has a status or a code of its own. */
const REFUSALS: Record<string, Refusal> = {
  invalid_json: { status: 422, code: 'invalid_json' },
  too_many_overlaps: { status: 400, code: 'limit_reached' },
  event_erased: { status: 400, code: 'missing_payload' },
  event_type_exists: { status: 409, code: 'event_type_exists' },
};

/** Where a field that Hooklane refuses came from in Svix's request. The first that fits counts. */
const FIELD_PATHS: [native: string, svix: string][] = [
  ['alias', 'uid'],
  ['type', 'eventType'],
  ['data', 'payload'],
  ['raw.contentType', 'transformationsParams.headers.content-type'],
  ['raw.text', 'transformationsParams.rawPayload'],
  ['externalId', 'eventId'],
  ['eraseAfter', 'payloadRetentionPeriod'],
  ['labels.channels', 'channels'],
  ['labels.tags', 'tags'],
  ['labels', 'channels'],
  ['rateLimit.requests', 'throttleRate'],
  ['rateLimit', 'throttleRate'],
  ['transform', 'code'],
  ['group', 'groupName'],
  ['auth.params', 'extraParams'],
  ['auth.tokenUrl', 'tokenUrl'],
  ['auth.clientId', 'clientId'],
  ['auth.clientSecret', 'clientSecret'],
  ['tls.ca', 'serverCaCert'],
  ['tls.cert', 'identity'],
  ['tls.key', 'identity'],
  ['cursor', 'query.iterator'],
];

/** A refusal in Svix's shape: `{code, detail}`, or for a 422 a list of what is wrong and where. */
export function toSvixError(problem: Problem, request: FastifyRequest): ProblemAnswer {
  return shaped(request.is404 && problem.status === 404 ? noRoute(request.method, request.url) : problem);
}

function shaped(problem: Problem): ProblemAnswer {
  const { status, code } = REFUSALS[problem.code] ?? {
    status: problem.status,
    code: CODES_BY_STATUS[problem.status] ?? problem.code,
  };
  if (status !== 422) return { status, type: 'application/json', body: { code, detail: problem.message } };
  const hasFields = problem.errors.length > 0 && problem.code !== 'invalid_json';
  const errors: FieldError[] = hasFields ? problem.errors : [{ path: '', message: problem.message }];
  const detail = errors.map(({ path, message }) => ({ loc: locationOf(path), msg: message, type: code }));
  return { status, type: 'application/json', body: { detail } };
}

function locationOf(nativePath: string): string[] {
  const dotted = nativePath.replace(/\[(\d+)]/g, '.$1');
  const [native = '', svix = ''] = FIELD_PATHS.find(([name]) => `${dotted}.`.startsWith(`${name}.`)) ?? [];
  const parts = (svix + dotted.slice(native.length)).split('.').filter(Boolean);
  return parts[0] === 'query' ? parts : ['body', ...parts];
}
