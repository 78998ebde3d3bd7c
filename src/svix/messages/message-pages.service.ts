import { Injectable } from '@nestjs/common';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Page } from '../../infrastructure/http/page.js';
import { EventHistoryService } from '../../operations/history/event-history.service.js';
import type { EventView } from '../../operations/history/event-view.js';

/** Svix shows a message inside a delivery or an attempt, where Hooklane only names the event. */
@Injectable()
export class MessagePagesService {
  constructor(private readonly events: EventHistoryService) {}

  /** Events are read up to a number of bytes, so a page whose events are larger is read again, shorter. */
  async withEvents<Row>(
    tenant: TenantScope,
    limit: number,
    readPage: (limit: number) => Promise<Page<Row>>,
    eventIdOf: (row: Row) => string | undefined,
  ): Promise<{ page: Page<Row>; events: Map<string, EventView> }> {
    const page = await readPage(limit);
    const ids = page.data.flatMap((row) => eventIdOf(row) ?? []);
    const events = await this.events.getMany(tenant, ids);
    const last = events.at(-1);
    const isCut = last !== undefined && ids.some((id) => id > last.id);
    if (isCut) return this.withEvents(tenant, Math.min(events.length, page.data.length - 1), readPage, eventIdOf);
    return { page, events: new Map(events.map((event) => [event.id, event])) };
  }
}
