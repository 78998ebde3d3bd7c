import { Injectable } from '@nestjs/common';
import { newId } from '../../core/ids/id.js';
import { Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Sandbox } from '../../infrastructure/sandbox/sandbox.js';
import { saveAttempts } from '../../pipeline/recording/insert-attempts.sql.js';
import type { Attempt } from '../../pipeline/sending/attempt.js';
import { SignAndSendService } from '../../pipeline/sending/sign-and-send.service.js';
import { BrandingService } from '../../resources/branding/branding.service.js';
import { CatalogCache } from '../../resources/event-types/catalog-cache.service.js';
import { EndpointLoader } from '../../resources/subscriptions/endpoint-loader.service.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { RateLimitsService } from '../../resources/tenants/rate-limits.service.js';
import { type AttemptView, presentAttempt } from '../history/attempt-view.js';
import type { SettingsTest, SettingsTestResult, TestRequest } from './test-deliveries.schemas.js';
import { testEvent, type WantedEvents } from './test-event.js';
import { UnsavedEndpointsService } from './unsaved-endpoints.service.js';

const ONLY_ATTEMPT = { number: 1, test: true, manual: true };

/** Sends one made-up event through the code that sends real ones, but past the lane, so the breaker never sees it. */
@Injectable()
export class TestDeliveriesService {
  constructor(
    private readonly database: Database,
    private readonly partitions: PartitionsService,
    private readonly subscriptions: SubscriptionsService,
    private readonly endpoints: EndpointLoader,
    private readonly unsaved: UnsavedEndpointsService,
    private readonly catalog: CatalogCache,
    private readonly rateLimits: RateLimitsService,
    private readonly sandbox: Sandbox,
    private readonly sender: SignAndSendService,
    private readonly clock: Clock,
    private readonly branding: BrandingService,
  ) {}

  async toSaved(tenant: TenantScope, id: string, { eventType }: TestRequest, caller: Principal): Promise<AttemptView> {
    const subscription = await this.subscriptions.find(tenant, id);
    const attempt = await this.send(await this.endpoints.of(subscription), subscription.settings, eventType);
    await this.partitions.withPartitions(() => saveAttempts(this.database, [attempt]));
    return presentAttempt(attempt, caller);
  }

  async toUnsaved(tenant: TenantScope, input: SettingsTest, caller: Principal): Promise<SettingsTestResult> {
    const { eventType, subscriptionId, ...settings } = input;
    const { endpoint, wants, shown } = await (subscriptionId
      ? this.unsaved.ofChange(tenant, subscriptionId, settings, caller)
      : this.unsaved.ofNew(tenant, settings, caller));
    return { ...presentAttempt(await this.send(endpoint, wants, eventType), caller), ...shown };
  }

  private async send(endpoint: Endpoint, wants: WantedEvents, eventType: TestRequest['eventType']): Promise<Attempt> {
    const { tenantId, transform, batch } = endpoint;
    await this.rateLimits.takeOutboundCall(tenantId);
    const now = this.clock.now();
    const event = testEvent(wants, endpoint.render, await this.catalog.current(), eventType, now, this.branding.isSet);
    if (transform !== null) {
      // In a line of the tenant's own, so that a test neither waits behind a backlog nor slows one.
      const result = await this.sandbox.transform({ tenantId, id: `test:${tenantId}` }, transform, event);
      if (result.kind === 'error')
        return this.sender.transformFailure(endpoint, event.id, result.message, ONLY_ATTEMPT);
      if (result.kind === 'skip') throw skipped(event.type);
      event.data = result.data;
    }
    const id = batch ? newId('bat', now) : event.id;
    return this.sender.send(
      endpoint,
      { id, events: [event], batchEncoding: batch?.encoding, queuedAt: now },
      ONLY_ATTEMPT,
    );
  }
}

function skipped(type: string): Problem {
  const detail = `The transform returned null for the test event of type ${JSON.stringify(type)}, so there is nothing to send. Choose another eventType.`;
  return new Problem(422, 'transform_skipped', detail);
}
