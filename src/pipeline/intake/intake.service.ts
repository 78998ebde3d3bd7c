import { Injectable } from '@nestjs/common';
import { andThen, type MaybePromise } from '../../core/flow/maybe-promise.js';
import type { Steps } from '../../core/flow/steps.js';
import { notFound } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { CatalogCache } from '../../resources/event-types/catalog-cache.service.js';
import { RateLimitsService } from '../../resources/tenants/rate-limits.service.js';
import { EventRouter } from './event-router.service.js';
import { EventValidator } from './event-validator.service.js';
import { GroupCommitter } from './group-commit.service.js';
import { IntakeBuffer } from './intake-buffer.js';
import { LARGE_PUBLISH_DELIVERIES, LargePublishCommitter } from './large-publish-commit.service.js';
import type { EventInput } from './event-fields.js';
import { namesSubscription, withSubscriptionIds } from './named-subscriptions.js';
import { conflictWithin } from './prepare-events.js';
import {
  deliveriesIn,
  type PublishReceipt,
  type PublishResult,
  type RoutedPublish,
  weightOf,
} from './routed-publish.js';
import { emptyRoutes, type RoutingTable, RoutingTableCache } from './routing-table-cache.service.js';

/** Events that have been read already, or a text that is read in the tenant's turn. */
type PublishedEvents = { inputs: EventInput[] } | { text: string; parse: (text: string) => Steps<EventInput[]> };

export type PublishRequest = PublishedEvents & {
  traceparent?: string | undefined;
  /** Called if there is no such tenant, once nothing in the events is left to refuse. Returns the tenant. */
  createTenant?: ((inputs: EventInput[]) => Promise<TenantScope>) | undefined;
};

export interface Published {
  /** The one that the request's name turned out to mean. */
  tenant: TenantScope;
  /** The events as they were read, and a receipt for each. */
  inputs: EventInput[];
  receipts: PublishReceipt[];
}

/** The request's name does not mean, or no longer means, the tenant that it was taken for. Nothing was stored. */
class WrongGuess extends Error {
  constructor(readonly inputs: EventInput[]) {
    super();
  }
}

// A change of alias changes the routes' version, so what holds here still holds when the commit succeeds.
const isMeant = ({ guess }: TenantScope, { alias }: RoutingTable): boolean =>
  guess?.alias === undefined || guess.alias === alias;

/** Parses, checks, routes and stores the events of one publish request. */
@Injectable()
export class IntakeService {
  private readonly buffer = new IntakeBuffer();

  constructor(
    private readonly slices: EventLoopSlices,
    private readonly catalog: CatalogCache,
    private readonly validator: EventValidator,
    private readonly routingTables: RoutingTableCache,
    private readonly router: EventRouter,
    private readonly rateLimits: RateLimitsService,
    private readonly groupCommitter: GroupCommitter,
    private readonly largeCommitter: LargePublishCommitter,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
  ) {}

  publish(tenant: TenantScope, request: PublishRequest): Promise<Published> {
    return this.publishTo(tenant, request).catch((error: unknown) => {
      if (error instanceof WrongGuess) return this.publishToMeant(tenant, request, error.inputs);
      throw error;
    });
  }

  private async publishToMeant(tenant: TenantScope, request: PublishRequest, inputs: EventInput[]): Promise<Published> {
    const { traceparent, createTenant } = request;
    const name = tenant.guess?.alias ?? tenant.id;
    let meant = await tenant.guess?.resolveAgain();
    if (!meant && createTenant) {
      await this.checkForNewTenant(name, inputs);
      meant = await createTenant(inputs);
    }
    if (meant) return this.publish(meant, { inputs, traceparent, createTenant });
    throw notFound('tenant', name, 'Create it with PUT /v1/tenants/{tenant}, or use "default".');
  }

  private async publishTo(tenant: TenantScope, request: PublishRequest): Promise<Published> {
    let buffered = this.buffer.hold(tenant.id, 'text' in request ? request.text.length : 1);
    try {
      const given = 'text' in request ? await this.slices.run(tenant.id, request.parse(request.text)) : request.inputs;
      const hasNames = given.some(namesSubscription);
      let routes = this.routingTables.cached(tenant.id);
      // A refusal never reaches the commit, so it could go on under a limit that has since been lifted, or miss a new
      // subscription.
      if (!routes || routes.publishRateLimit || !isMeant(tenant, routes) || hasNames) {
        routes = await this.currentRoutes(tenant, given);
      }
      const inputs = hasNames ? withSubscriptionIds(routes, given) : given;
      const checking = this.check(routes, inputs);
      if (checking) await checking;

      let publish: RoutedPublish | undefined;
      for (let counted = false; ; routes = await this.currentRoutes(tenant, given)) {
        if (routes.publishRateLimit && !counted) {
          await this.rateLimits.takePublish(tenant.id, routes.publishRateLimit, inputs.length);
          counted = true;
        }
        const routing = publish
          ? this.router.routeAgain(publish, routes)
          : this.router.route(routes, inputs, request.traceparent);
        publish = routing instanceof Promise ? await routing : routing;
        const weight = weightOf(publish);
        buffered = this.buffer.hold(tenant.id, weight, buffered);
        const receipts = await this.commit(publish, weight);
        if (receipts instanceof Error) throw receipts;
        if (receipts === 'stale') continue;
        const duplicates = receipts.filter(({ duplicate }) => duplicate).length;
        if (duplicates > 0) this.metrics.eventsPublished.inc({ result: 'duplicate' }, duplicates);
        return { tenant, inputs, receipts };
      }
    } finally {
      this.buffer.release(tenant.id, buffered);
    }
  }

  private check(routes: RoutingTable, inputs: EventInput[]): MaybePromise<void> {
    return andThen(this.catalog.known ?? this.catalog.current(), (catalog) =>
      this.slices.run(routes.tenantId, this.validator.check(catalog, routes, inputs)),
    );
  }

  private commit(publish: RoutedPublish, weight: number): Promise<PublishResult | Error> {
    const isLarge = deliveriesIn(publish) > LARGE_PUBLISH_DELIVERIES;
    return isLarge ? this.largeCommitter.commit(publish) : this.groupCommitter.commit(publish, weight);
  }

  private async currentRoutes(tenant: TenantScope, inputs: EventInput[]): Promise<RoutingTable> {
    const routes = await this.routingTables.read(tenant.id);
    if (!routes || !isMeant(tenant, routes)) throw new WrongGuess(inputs);
    return routes;
  }

  /** Throws what a commit would, so that a publish which is refused leaves no tenant behind. */
  private async checkForNewTenant(tenantId: string, inputs: EventInput[]): Promise<void> {
    const routes = emptyRoutes(tenantId);
    await this.check(routes, inputs);
    const conflict = conflictWithin(await this.router.route(routes, inputs), this.clock.now());
    if (conflict) throw conflict;
  }
}
