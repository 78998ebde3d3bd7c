import type { Server } from 'node:http';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { newId } from '../../core/ids/id.js';
import { stringifyJson } from '../../core/json/raw-json.js';
import { Problem } from '../../core/problems/problem.js';
import { minutes, seconds } from '../../core/time/duration.js';
import type { Settings } from '../config/settings.js';
import type { Shutdown } from '../observability/shutdown.js';
import { MAX_BODY_BYTES } from './body-text.js';
import { corsHandler } from './cors.js';
import { RawBody } from './input.decorator.js';
import { sendProblem } from './problem.filter.js';

const WORKER_PATHS = new Set(['/healthz', '/readyz', '/metrics']);
// 256 characters of four bytes each, percent-encoded.
const LONGEST_PARAMETER = 256 * 12;
// Long enough for a challenge or a large publish to be answered.
const FINISHING_TIME = seconds(15);

function noRouteSchemas(): never {
  throw new Error('Routes are checked with zod, and may not have a Fastify schema.');
}

export function createAdapter(settings: Settings, shutdown: Shutdown): FastifyAdapter {
  const handleCors = corsHandler([
    { prefix: '/v1/', origins: settings.corsOrigins },
    // Svix's libraries for browsers rely on this.
    { prefix: '/api/v1/', origins: 'any' },
  ]);
  const adapter = new FastifyAdapter({
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: minutes(2),
    routerOptions: { maxParamLength: LONGEST_PARAMETER, ignoreTrailingSlash: true },
    // No Express-style middleware is used, and its support costs every request.
    skipMiddie: true,
    // Otherwise Fastify loads compilers of its own, which take megabytes.
    schemaController: { compilersFactory: { buildValidator: noRouteSchemas, buildSerializer: noRouteSchemas } },
    // Answered below instead, as a problem.
    return503OnClosing: false,
    genReqId: () => newId('req', Date.now()),
    frameworkErrors: (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => {
      if (!handleCors(request, reply)) sendProblem(new Problem(400, 'bad_request', error.message), reply);
    },
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  fastify.decorateRequest('principal', null).decorateRequest('tenant', null);
  fastify.setReplySerializer((payload) => stringifyJson(payload));
  fastify.removeAllContentTypeParsers();
  // Fastify remembers the parser of a type that is named, and searches anew each time for the catch-all.
  for (const type of ['application/json', '*']) {
    fastify.addContentTypeParser(type, { parseAs: 'buffer' }, (request, bytes, done) =>
      done(null, new RawBody(bytes as Buffer, request.headers)),
    );
  }
  fastify.addHook('onRequest', (request, reply, done) => {
    if (handleCors(request, reply)) return;
    const problem = refusalOf(request, settings, shutdown);
    if (problem) sendProblem(problem, reply);
    else done();
  });
  return adapter;
}

/** Stops listening, and resolves when the requests under way have been answered. */
export async function finishRequests(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  const closeIdle = setInterval(() => server.closeIdleConnections(), 20);
  const closeAll = setTimeout(() => server.closeAllConnections(), FINISHING_TIME);
  await closed;
  clearInterval(closeIdle);
  clearTimeout(closeAll);
}

function refusalOf(request: FastifyRequest, settings: Settings, shutdown: Shutdown): Problem | undefined {
  if (shutdown.begun) {
    return new Problem(503, 'shutting_down', 'The server is shutting down. Try again.', { retryAfterSeconds: 1 });
  }
  if (settings.role === 'worker' && !WORKER_PATHS.has(request.routeOptions.url ?? '')) {
    return new Problem(404, 'route_not_found', 'This process is a worker, and serves only health and metrics.');
  }
  // PostgreSQL cannot hold a NUL, so nothing is named with one.
  if (request.url.includes('%00') && request.url.split('?')[0]?.includes('%00')) {
    return new Problem(422, 'validation_failed', 'The path must not hold a NUL character.');
  }
  return undefined;
}
