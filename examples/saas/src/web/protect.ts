import type { FastifyReply, FastifyRequest } from 'fastify';
import { config } from '../config.js';

const POLICY = [
  "default-src 'self'",
  // The one line that embedding the portal needs.
  `frame-src ${new URL(config.HOOKLANE_URL).origin}`,
  "frame-ancestors 'none'",
  "base-uri 'none'",
  "form-action 'self'",
].join('; ');

/** Sets the security headers, and refuses a change that another site has made the browser send. */
export function protect(request: FastifyRequest, reply: FastifyReply, next: () => void): void {
  reply.headers({
    'content-security-policy': POLICY,
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  });
  if (['GET', 'HEAD'].includes(request.method) || request.headers.origin === config.APP_URL) next();
  else void reply.status(403).send(`Only pages of ${config.APP_URL} may send this.`);
}
