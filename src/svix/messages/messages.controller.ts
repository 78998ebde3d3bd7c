import { Delete, Get, Post } from '@nestjs/common';
import type { z } from 'zod';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { scanOf, toPage } from '../../infrastructure/http/page.js';
import { ErasuresService } from '../../operations/erasure/erasures.service.js';
import { DeliveryHistoryService } from '../../operations/history/delivery-history.service.js';
import type { DeliveryView } from '../../operations/history/delivery-view.js';
import { EventHistoryService } from '../../operations/history/event-history.service.js';
import { DeliveryChangesService } from '../../operations/recovery/delivery-changes.service.js';
import { EventIdParam } from '../../pipeline/intake/event-id.decorator.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { type EndpointTarget, Target } from '../endpoints/endpoint-target.decorator.js';
import { type Endpoint, showEndpoint } from '../endpoints/endpoint.js';
import { SvixQuery } from '../http/input.js';
import { type List, listOfPage, listQueryOf, pageQueryOf } from '../http/list.js';
import { APP, SvixController, SvixRoute } from '../http/route.decorator.js';
import {
  historyQueryOf,
  type MessageQuery,
  messageQuerySchema,
  type ShowOptions,
  showOptionsSchema,
} from './filters.js';
import { MessagePagesService } from './message-pages.service.js';
import { type Message, showExpiredMessage, showMessage } from './message.js';
import { DELIVERY_STATES, showState, type State } from './status.js';

const endpointQuerySchema = listQueryOf('sub').extend(showOptionsSchema.shape);

const eventIdOf = ({ eventId }: DeliveryView): string => eventId;
const subscriptionIdOf = ({ subscriptionId }: DeliveryView): string => subscriptionId;

@SvixController(APP)
export class MessagesController {
  constructor(
    private readonly events: EventHistoryService,
    private readonly deliveries: DeliveryHistoryService,
    private readonly deliveryChanges: DeliveryChangesService,
    private readonly erasures: ErasuresService,
    private readonly subscriptions: SubscriptionsService,
    private readonly pages: MessagePagesService,
  ) {}

  @Get('msg')
  @SvixRoute('read-events')
  async list(
    @InTenant() tenant: TenantScope,
    @SvixQuery(messageQuerySchema) query: MessageQuery,
  ): Promise<List<Message>> {
    const page = await this.events.list(tenant, historyQueryOf(query));
    return listOfPage(
      page,
      query,
      ({ id }) => id,
      (event) => showMessage(event, query.with_content),
    );
  }

  @Get('msg/:message')
  @SvixRoute('read-events')
  async get(
    @InTenant() tenant: TenantScope,
    @EventIdParam('message') id: string,
    @SvixQuery(showOptionsSchema) options: ShowOptions,
  ): Promise<Message> {
    return showMessage(await this.events.get(tenant, id), options.with_content);
  }

  @Delete('msg/:message/content')
  @SvixRoute('app', { status: 204 })
  expunge(
    @InTenant() tenant: TenantScope,
    @EventIdParam('message') id: string,
    @Caller() caller: Principal,
  ): Promise<void> {
    return this.erasures.eraseEvent(tenant, id, caller);
  }

  @Get('msg/:message/endpoint')
  @SvixRoute('read')
  async listEndpoints(
    @InTenant() tenant: TenantScope,
    @EventIdParam('message') id: string,
    @SvixQuery(endpointQuerySchema) query: z.output<typeof endpointQuerySchema>,
    @Caller() caller: Principal,
  ): Promise<List<Endpoint & State>> {
    const newestFirst = await this.deliveries.ofEvent(tenant, await this.events.idOf(tenant, id));
    const pageQuery = pageQueryOf(query);
    const { from, direction } = scanOf(pageQuery);
    const ascends = direction === 'ASC';
    const isPast = ({ subscriptionId }: DeliveryView): boolean =>
      from === undefined || (ascends ? subscriptionId > from : subscriptionId < from);
    const rows = (ascends ? newestFirst.reverse() : newestFirst).filter(isPast);
    const page = toPage(rows, pageQuery, subscriptionIdOf, (delivery) => delivery);

    const subscriptions = await this.subscriptions.readMany(tenant, page.data.map(subscriptionIdOf), caller);
    // One may have been deleted in between.
    const data = page.data.flatMap((delivery) => {
      const subscription = subscriptions.get(delivery.subscriptionId);
      return subscription ? [{ delivery, subscription }] : [];
    });
    return listOfPage(
      { ...page, data },
      query,
      ({ subscription }) => subscription.id,
      ({ delivery, subscription }) => ({
        ...showEndpoint(subscription),
        ...showState(delivery, query.expanded_statuses),
      }),
    );
  }

  @Post('msg/:message/endpoint/:subscription/resend')
  @SvixRoute('manage', { status: 202 })
  async resend(@Target() target: EndpointTarget, @EventIdParam('message') eventId: string): Promise<object> {
    await this.deliveryChanges.resend({ ...target, eventId });
    return {};
  }

  @Get('endpoint/:subscription/msg')
  @SvixRoute('read')
  async listOfEndpoint(
    @Target() { tenant, id }: EndpointTarget,
    @SvixQuery(messageQuerySchema) query: MessageQuery,
  ): Promise<List<Message & State>> {
    const filters = { ...historyQueryOf(query), state: query.status && DELIVERY_STATES[query.status] };
    const { page, events } = await this.pages.withEvents(
      tenant,
      query.limit,
      (limit) => this.deliveries.list(tenant, id, { ...filters, limit }),
      eventIdOf,
    );
    return listOfPage(page, query, eventIdOf, (delivery) => {
      const event = events.get(delivery.eventId);
      const message = event ? showMessage(event, query.with_content) : showExpiredMessage(delivery, query.with_content);
      return { ...message, ...showState(delivery, query.expanded_statuses) };
    });
  }
}
