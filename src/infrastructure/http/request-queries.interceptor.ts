import { type CallHandler, type ExecutionContext, Inject, Injectable, type NestInterceptor } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { defer, lastValueFrom, type Observable } from 'rxjs';
import { Problem } from '../../core/problems/problem.js';
import { formatDuration } from '../../core/time/duration.js';
import { SETTINGS, type Settings } from '../config/settings.js';
import { asRequest, NO_TENANT, type RequestBorrower } from '../database/borrower.js';
import { isCancelled } from '../database/errors.js';

/** Makes a request's queries count against its tenant's share of the connections, and stop when its client has left. */
@Injectable()
export class RequestQueriesInterceptor implements NestInterceptor {
  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const [request, reply] = context.getArgs<[FastifyRequest, FastifyReply]>();
    return defer(() => this.handle(request, reply, next));
  }

  private async handle(request: FastifyRequest, reply: FastifyReply, next: CallHandler): Promise<unknown> {
    const client = new AbortController();
    // Nobody gets this answer. The status is the one that proxies log for it.
    const leave = (): void => client.abort(new Problem(499, 'client_left', 'The client closed the connection.'));
    if (reply.raw.destroyed) leave();
    reply.raw.once('close', leave);
    const borrower: RequestBorrower = {
      kind: 'request',
      share: request.tenant?.id ?? request.principal?.tenants?.[0] ?? NO_TENANT,
      route: `${request.method} ${request.routeOptions.url ?? ''}`,
      clientLeft: client.signal,
      onlyReads: request.method === 'GET' || request.method === 'HEAD',
      hasStarted: false,
    };
    try {
      return await asRequest(borrower, () => lastValueFrom<unknown>(next.handle()));
    } catch (error) {
      if (!borrower.onlyReads || !isCancelled(error)) throw error;
      client.signal.throwIfAborted();
      throw tooSlow(this.settings.queryTimeoutMs);
    } finally {
      reply.raw.off('close', leave);
    }
  }
}

function tooSlow(limitMs: number): Problem {
  const detail = `The query was stopped after ${formatDuration(limitMs)} (HOOKLANE_QUERY_TIMEOUT). Narrow it, for example with since and until, or try again later.`;
  return new Problem(503, 'query_timeout', detail);
}
