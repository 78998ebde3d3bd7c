import { Delete, Get, Param } from '@nestjs/common';
import { rewordAnswer } from '../../core/branding/customer-wording.js';
import { matchesAnyPattern } from '../../core/filters/type-pattern.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { CustomerWording } from '../../infrastructure/http/customer-wording.js';
import { ErasuresService } from '../../operations/erasure/erasures.service.js';
import { AttemptHistoryService } from '../../operations/history/attempt-history.service.js';
import type { AttemptView } from '../../operations/history/attempt-view.js';
import { EventAttemptsService } from '../../operations/history/event-attempts.service.js';
import { EventHistoryService } from '../../operations/history/event-history.service.js';
import type { AttemptFilters } from '../../operations/history/history.schemas.js';
import { EventIdParam } from '../../pipeline/intake/event-id.decorator.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { type EndpointTarget, Target } from '../endpoints/endpoint-target.decorator.js';
import { endpointIdOf } from '../endpoints/endpoint.js';
import { SvixQuery } from '../http/input.js';
import { EMPTY_LIST, type List, listOfPage } from '../http/list.js';
import { APP, SvixController, SvixRoute } from '../http/route.decorator.js';
import { type Attempt, showAttempt } from './attempt.js';
import { type AttemptQuery, attemptQuerySchema, historyQueryOf } from './filters.js';
import { MessagePagesService } from './message-pages.service.js';
import { type Message, showMessage } from './message.js';
import { STATUS_CODE_CLASSES } from './status.js';

const idOf = ({ id }: AttemptView): string => id;

/** Undefined for a status that no attempt has: one is recorded only when it has succeeded or failed. */
function filtersOf(query: AttemptQuery): AttemptFilters | undefined {
  const { status, status_code_class: codeClass } = query;
  if (status !== undefined && status !== 'success' && status !== 'fail') return undefined;
  return {
    ...historyQueryOf(query),
    outcome: status && (status === 'success' ? 'succeeded' : 'failed'),
    statusClass: codeClass && STATUS_CODE_CLASSES[codeClass],
  };
}

function fits({ eventType, channels, tags }: Message, { event_types: types, channel, tag }: AttemptQuery): boolean {
  const holds = (values: string[] | null, wanted?: string): boolean => !wanted || (values?.includes(wanted) ?? false);
  return (!types || matchesAnyPattern(types, eventType)) && holds(channels, channel) && holds(tags, tag);
}

@SvixController(APP)
export class AttemptsController {
  constructor(
    private readonly attempts: AttemptHistoryService,
    private readonly eventAttempts: EventAttemptsService,
    private readonly events: EventHistoryService,
    private readonly erasures: ErasuresService,
    private readonly subscriptions: SubscriptionsService,
    private readonly pages: MessagePagesService,
    private readonly wording: CustomerWording,
  ) {}

  @Get('attempt/endpoint/:subscription')
  @SvixRoute('read')
  async listOfEndpoint(
    @Target() { tenant, id, caller }: EndpointTarget,
    @SvixQuery(attemptQuerySchema) query: AttemptQuery,
  ): Promise<List<Attempt>> {
    const endpointId = endpointIdOf(await this.subscriptions.find(tenant, id));
    const filters = filtersOf(query);
    if (!filters) return EMPTY_LIST;
    const { page, events } = await this.pages.withEvents(
      tenant,
      query.limit,
      (limit) => this.attempts.list(tenant, id, { ...filters, limit }, caller),
      // The event of a test delivery is not stored.
      ({ eventIds, test }) => (query.with_msg && !test ? eventIds[0] : undefined),
    );
    return listOfPage(page, query, idOf, (attempt) => {
      const [msgId = ''] = attempt.eventIds;
      const event = events.get(msgId);
      const msg = event && showMessage(event, query.with_content);
      return showAttempt(this.worded(attempt, caller), { msgId, endpointId, msg }, query.with_content);
    });
  }

  @Get('attempt/msg/:message')
  @SvixRoute('read')
  async listOfMessage(
    @InTenant() tenant: TenantScope,
    @EventIdParam('message') msgId: string,
    @SvixQuery(attemptQuerySchema) query: AttemptQuery,
    @Caller() caller: Principal,
  ): Promise<List<Attempt>> {
    const message = showMessage(await this.events.get(tenant, msgId), false);
    const filters = filtersOf(query);
    if (!filters || !fits(message, query)) return EMPTY_LIST;
    const page = await this.eventAttempts.list(
      tenant,
      msgId,
      { ...filters, subscriptionId: query.endpoint_id },
      caller,
    );
    const subscriptionIds = page.data.map(({ subscriptionId }) => subscriptionId);
    const subscriptions = await this.subscriptions.readMany(tenant, subscriptionIds, caller);
    return listOfPage(page, query, idOf, (attempt) => {
      const subscription = subscriptions.get(attempt.subscriptionId);
      const endpointId = subscription ? endpointIdOf(subscription) : attempt.subscriptionId;
      return showAttempt(this.worded(attempt, caller), { msgId, endpointId }, query.with_content);
    });
  }

  @Get('msg/:message/attempt/:attempt')
  @SvixRoute('read')
  async get(
    @InTenant() tenant: TenantScope,
    @EventIdParam('message') msgId: string,
    @Param('attempt') id: string,
    @Caller() caller: Principal,
  ): Promise<Attempt> {
    const attempt = await this.eventAttempts.find(tenant, msgId, id, caller);
    const endpointId = endpointIdOf(await this.subscriptions.find(tenant, attempt.subscriptionId));
    return showAttempt(this.worded(attempt, caller), { msgId, endpointId }, true);
  }

  @Delete('msg/:message/attempt/:attempt/content')
  @SvixRoute('manage', { status: 204 })
  async expunge(
    @InTenant() tenant: TenantScope,
    @EventIdParam('message') msgId: string,
    @Param('attempt') id: string,
    @Caller() caller: Principal,
  ): Promise<void> {
    const { subscriptionId } = await this.eventAttempts.find(tenant, msgId, id, caller);
    await this.erasures.eraseResponse(tenant, subscriptionId, id, caller);
  }

  /** Svix has one field for our error and the endpoint's own answer, so afterwards they cannot be told apart. */
  private worded(attempt: AttemptView, caller: Principal): AttemptView {
    return this.wording.appliesTo(caller) ? rewordAnswer(attempt) : attempt;
  }
}
