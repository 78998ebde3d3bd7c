import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { OutgoingEvent } from '../../core/formats/message.js';
import { renderRequest } from '../../core/formats/render.js';
import { timeOfId } from '../../core/ids/id.js';
import type { RawJson } from '../../core/json/raw-json.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { CatalogCache } from '../../resources/event-types/catalog-cache.service.js';
import { EndpointLoader } from '../../resources/subscriptions/endpoint-loader.service.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { AttemptHistoryService } from './attempt-history.service.js';
import { EventHistoryService } from './event-history.service.js';
import type { EventView } from './event-view.js';

export const attemptBodySchema = z
  .object({
    source: z
      .enum(['stored', 'rendered', 'erased', 'expired', 'not_sent'])
      .describe(
        "`stored` when it was sent, or `rendered` again from the events with the subscription's present settings. " +
          'Otherwise there is no text: the data was `erased`, the events have `expired`, or a transform failed.',
      ),
    text: z.string().nullable(),
    truncated: z.boolean().describe('Whether only the start of a stored body was kept.'),
    mayDiffer: z
      .boolean()
      .describe(
        'Whether the subscription has been changed since, or the rendered body is not of the size that was sent.',
      ),
  })
  .meta({
    id: 'AttemptBody',
    examples: [{ source: 'rendered', text: '{"messageId":"m-1042"}', truncated: false, mayDiffer: false }],
  });

export type AttemptBody = z.infer<typeof attemptBodySchema>;

const without = (source: AttemptBody['source']): AttemptBody => ({
  source,
  text: null,
  truncated: false,
  mayDiffer: false,
});

/** The body of an attempt's request. That of a success is not stored, so it is made again. */
@Injectable()
export class AttemptBodyService {
  constructor(
    private readonly subscriptions: SubscriptionsService,
    private readonly attempts: AttemptHistoryService,
    private readonly events: EventHistoryService,
    private readonly endpoints: EndpointLoader,
    private readonly catalog: CatalogCache,
    private readonly slices: EventLoopSlices,
  ) {}

  async of(tenant: TenantScope, subscriptionId: string, attemptId: string, caller: Principal): Promise<AttemptBody> {
    const attempt = await this.attempts.find(tenant, subscriptionId, attemptId, caller);
    const { request, eventIds, batchId, number } = attempt;
    if (!request) return without('not_sent');
    if (request.erased) return without('erased');
    // What a transform made is always stored, so no transform runs here, not even one that was added since.
    if (request.body !== null)
      return { source: 'stored', text: request.body, truncated: request.truncated, mayDiffer: false };

    const events = await this.eventsOf(tenant, eventIds);
    if (!events) return without('expired');
    if (events.some(({ erasedAt }) => erasedAt !== null)) return without('erased');

    const subscription = await this.subscriptions.find(tenant, attempt.subscriptionId);
    const [{ render }, catalog] = [await this.endpoints.of(subscription), await this.catalog.current()];
    const [firstId = ''] = eventIds;
    const encoding = request.headers['content-type'] === 'application/jsonl' ? 'jsonl' : 'json';
    const startedAt = Date.parse(attempt.startedAt);
    const { body } = await this.slices.call(tenant.id, () =>
      renderRequest(
        {
          id: batchId ?? firstId,
          events: events.map((event) => outgoing(event, catalog.versionOf(event.type))),
          batchEncoding: batchId === null ? undefined : encoding,
          queuedAt: timeOfId(firstId),
        },
        { ...render, hasBody: request.method !== 'GET' },
        { id: attempt.id, number, now: startedAt },
      ),
    );
    const mayDiffer = body.length !== request.bytes || subscription.updatedAt.getTime() > startedAt;
    return { source: 'rendered', text: body.toString(), truncated: false, mayDiffer };
  }

  /** In the order given. Undefined if one is no longer kept. */
  private async eventsOf(tenant: TenantScope, ids: string[]): Promise<EventView[] | undefined> {
    const found = new Map<string, EventView>();
    for (let missing = ids; missing.length > 0; missing = ids.filter((id) => !found.has(id))) {
      const events = await this.events.getMany(tenant, missing);
      if (events.length === 0) return undefined;
      for (const event of events) found.set(event.id, event);
    }
    return ids.flatMap((id) => found.get(id) ?? []);
  }
}

function outgoing({ id, type, timestamp, labels, data, raw }: EventView, version: string | undefined): OutgoingEvent {
  return {
    id,
    type,
    timestamp: Date.parse(timestamp),
    labels,
    data: (data as RawJson).text,
    version,
    ...(raw && { raw: { contentType: raw.contentType ?? undefined } }),
  };
}
