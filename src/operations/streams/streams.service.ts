import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isId } from '../../core/ids/id.js';
import { invalidField, Problem } from '../../core/problems/problem.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Shutdown } from '../../infrastructure/observability/shutdown.js';
import { AuthenticationService } from '../../resources/auth/authentication.service.js';
import { FeedTail } from './feed-tail.js';
import type { Feed } from './feed.js';
import { SseWriter } from './sse-writer.js';
import { StreamBudget } from './stream-budget.js';
import { StreamSender } from './stream-sender.js';

// Half of the second within which a revoked key must stop working.
const ACCESS_CHECK_INTERVAL = 500;
// Each stream polls the database, and keeps a socket and its buffers.
const STREAMS_PER_TENANT = 50;

@Injectable()
export class StreamsService {
  private readonly openByTenant = new Map<string, number>();
  private readonly budget = new StreamBudget();

  constructor(
    private readonly authentication: AuthenticationService,
    private readonly database: Database,
    private readonly slices: EventLoopSlices,
    private readonly shutdown: Shutdown,
    private readonly log: Log,
  ) {}

  /** Answers with the feed as server-sent events, and resolves when the stream has ended. */
  async serve(tenant: TenantScope, feed: Feed, reply: FastifyReply): Promise<void> {
    const after = resumePoint(feed, reply.request);
    const release = this.reserveStream(tenant.id);
    try {
      const tail = await FeedTail.open(feed, this.database, after);
      const source = new SseWriter(reply);
      source.mark(tail.position);
      const end = (): void => source.end();
      this.shutdown.signal.addEventListener('abort', end, { signal: source.ended });
      if (this.shutdown.begun) end();
      const owner = { tenantId: tenant.id, laneId: reply.request.id };
      const sender = new StreamSender(owner, feed, source, this.budget, async (work) =>
        this.slices.call(tenant.id, work),
      );
      // Apart, so that access is still checked while a slow client or a busy database holds up the others.
      await Promise.all([
        sender.follow(tail),
        keepChecking(() => this.authentication.principalOf(reply.request.headers.authorization), source.ended),
        keepChecking(() => feed.checkOwner(), source.ended),
      ])
        .catch((error: unknown) => {
          if (!source.ended.aborted && !(error instanceof Problem)) this.log.warnThrottled('Streaming', error);
        })
        .finally(end);
    } finally {
      release();
    }
  }

  private reserveStream(tenantId: string): () => void {
    const open = (): number => this.openByTenant.get(tenantId) ?? 0;
    if (open() >= STREAMS_PER_TENANT) {
      const detail = `This tenant has ${STREAMS_PER_TENANT} streams open, which is the limit. Close one first.`;
      throw new Problem(429, 'too_many_streams', detail, { retryAfterSeconds: 5 });
    }
    this.openByTenant.set(tenantId, open() + 1);
    return () => {
      if (open() === 1) this.openByTenant.delete(tenantId);
      else this.openByTenant.set(tenantId, open() - 1);
    };
  }
}

/** Throws the Problem that a new request would get. */
async function keepChecking(check: () => Promise<unknown>, ended: AbortSignal): Promise<never> {
  for (;;) {
    await pause(ACCESS_CHECK_INTERVAL, undefined, { signal: ended });
    await check();
  }
}

function resumePoint(feed: Feed, request: FastifyRequest): string | undefined {
  const id = String(request.headers['last-event-id'] ?? '');
  if (id === '') return undefined;
  if (!isId(feed.prefix, id)) {
    throw invalidField('Last-Event-ID', `must be an id that this stream sent, which starts with "${feed.prefix}_"`);
  }
  return id;
}
