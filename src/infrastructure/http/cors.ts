import type { FastifyReply, FastifyRequest } from 'fastify';
import { isListedOrigin } from '../../core/origins/listed-origin.js';

/** Which pages may call the routes whose path starts with `prefix`. */
export interface CorsRule {
  prefix: string;
  /** An origin such as `https://*.example.com` stands for every subdomain. */
  origins: readonly string[] | 'any';
}

const METHODS = 'GET, HEAD, POST, PUT, PATCH, DELETE';
// Chromium keeps a preflight's answer for no longer than this.
const MAX_AGE_SECONDS = 7200;

/** Sets an answer's CORS headers. Returns true if the request was a preflight, which it has then answered. */
export type CorsHandler = (request: FastifyRequest, reply: FastifyReply) => boolean;

/** Cookies are never allowed: a page has only the access of the bearer token that it sends. */
export function corsHandler(rules: readonly CorsRule[]): CorsHandler {
  const active = rules.filter(({ origins }) => origins === 'any' || origins.length > 0);
  return ({ url, method, headers }, reply) => {
    const rule = active.find(({ prefix }) => url.startsWith(prefix));
    if (!rule) return false;
    // Also without an Origin, or a cache could give this answer to a page that needs the headers.
    if (rule.origins !== 'any') reply.header('vary', 'Origin');
    const allowed = rule.origins === 'any' ? '*' : listedOrigin(rule.origins, headers.origin);
    if (allowed) reply.header('access-control-allow-origin', allowed);

    if (method !== 'OPTIONS' || headers['access-control-request-method'] === undefined) {
      // Without cookies, "*" stands for every header, such as Retry-After.
      if (allowed) reply.header('access-control-expose-headers', '*');
      return false;
    }
    if (allowed) {
      reply.headers({
        'access-control-allow-methods': METHODS,
        // Repeated, since "*" would leave out Authorization.
        'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
        'access-control-max-age': MAX_AGE_SECONDS,
      });
    }
    void reply.header('vary', 'Origin, Access-Control-Request-Headers').status(204).send();
    return true;
  };
}

function listedOrigin(listed: readonly string[], origin: string | undefined): string | undefined {
  return origin !== undefined && isListedOrigin(origin, listed) ? origin : undefined;
}
