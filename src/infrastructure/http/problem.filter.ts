import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { rewordAnswer, rewordMessage } from '../../core/branding/customer-wording.js';
import { messageOf } from '../../core/problems/message-of.js';
import { Problem } from '../../core/problems/problem.js';
import { isDeadlock, isUnavailable } from '../database/errors.js';
import { Log } from '../observability/log.js';
import { Metrics } from '../observability/metrics.service.js';
import { bodyTooLarge } from './body-text.js';
import { CustomerWording } from './customer-wording.js';

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe('Stable, for programs.'),
    detail: z.string().describe('The cause and the cure, for people.'),
    requestId: z.string(),
    errors: z.array(z.object({ path: z.string(), message: z.string() })),
    returnUrl: z.string().optional().describe('For an expired portal link: where its holder gets a new one.'),
  })
  .meta({ id: 'Problem' });

export interface ProblemAnswer {
  status: number;
  type: string;
  body: object;
}

type ProblemShape = (problem: Problem, request: FastifyRequest) => ProblemAnswer;

const shapesByPrefix = new Map<string, ProblemShape>();

/** Gives the errors below a path another API's shape, also those that come before any route is found. */
export function shapeProblemsBelow(prefix: string, shape: ProblemShape): void {
  shapesByPrefix.set(`${prefix}/`, shape);
}

function toProblemJson(problem: Problem, { id: requestId }: FastifyRequest): ProblemAnswer {
  const { status, code, message: detail, errors, returnUrl } = problem;
  const title = STATUS_CODES[status] ?? 'Error';
  const body: z.infer<typeof problemSchema> = {
    type: 'about:blank',
    title,
    status,
    code,
    detail,
    requestId,
    errors,
    returnUrl,
  };
  return { status, type: 'application/problem+json', body };
}

export function sendProblem(problem: Problem, reply: FastifyReply): void {
  const { request } = reply;
  const [, shape = toProblemJson] = [...shapesByPrefix].find(([prefix]) => request.url.startsWith(prefix)) ?? [];
  const { status, type, body } = shape(problem, request);
  if (problem.retryAfterSeconds !== undefined) reply.header('retry-after', problem.retryAfterSeconds);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  void reply.status(status).type(type).send(JSON.stringify(body));
}

/** Answers every failure, as RFC 9457 `application/problem+json` unless its path has another shape. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(
    private readonly log: Log,
    private readonly metrics: Metrics,
    private readonly wording: CustomerWording,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const found = this.problemOf(error, reply.request);
    const problem = this.wording.appliesTo(reply.request.principal) ? reworded(found) : found;
    this.metrics.refusals.inc({ status: problem.status });
    if (reply.raw.headersSent) reply.raw.end();
    else sendProblem(problem, reply);
  }

  private problemOf(error: unknown, request: FastifyRequest): Problem {
    if (error instanceof Problem) return error;
    const refusal = frameworkRefusal(error, request);
    if (refusal) return refusal;
    if (isUnavailable(error) || isDeadlock(error)) {
      this.log.warnThrottled('Answering a request', error);
      return new Problem(503, 'database_unavailable', 'The database is not available. Try again shortly.', {
        retryAfterSeconds: 1,
      });
    }
    this.log.error('A request failed', error, { requestId: request.id, route: request.routeOptions.url });
    return new Problem(500, 'internal_error', "Something went wrong. The server's log has it under this request id.");
  }
}

function reworded({ status, code, message, errors, ...extras }: Problem): Problem {
  return new Problem(status, code, rewordMessage(message), { ...extras, errors: rewordAnswer(errors) });
}

function frameworkRefusal(error: unknown, request: FastifyRequest): Problem | undefined {
  const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
  if (status === undefined || status >= 500) return undefined;
  if (status === 404) {
    const route = `${request.method} ${request.url.split('?')[0] ?? ''}`;
    return new Problem(404, 'route_not_found', `There is no route ${route}. The routes are listed at /docs.`);
  }
  if (status === 413) return bodyTooLarge();
  return new Problem(status, 'bad_request', messageOf(error));
}
