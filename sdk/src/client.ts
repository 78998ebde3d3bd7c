import type { PublishedBatch, PublishedEvent } from './api.generated.js';
import type { AnyEvents, PublishableEvent } from './new-event.js';
import { DEFAULT_TENANT, type HooklaneOptions, type PublishBatchOptions, type PublishOptions } from './options.js';
import { type OutboxOptions, publishInTransaction } from './outbox.js';
import { Publisher, type PublisherOptions } from './publisher.js';
import { randomId } from './random-id.js';
import type { RawJson } from './raw-json.js';
import { PortalLinks } from './resources/access.js';
import { Attempts, Deliveries, Erasures, Events, Replays } from './resources/history.js';
import { Audit, Notifications, Stats } from './resources/reports.js';
import { Subscriptions } from './resources/subscriptions.js';
import { ServerClient } from './server-client.js';
import type { Transaction } from './transaction.js';

/**
 * A client of one Hooklane server, whose calls go to one tenant unless they name another. An application with many
 * tenants uses `MultiTenantHooklane`. `EventMap` maps each of your event types to the type of its data.
 */
export class Hooklane<EventMap extends object = AnyEvents> extends ServerClient {
  readonly portalLinks: PortalLinks;
  readonly subscriptions: Subscriptions;
  readonly events: Events;
  readonly deliveries: Deliveries;
  readonly attempts: Attempts;
  readonly replays: Replays;
  readonly erasures: Erasures;
  readonly stats: Stats;
  readonly audit: Audit;
  readonly notifications: Notifications;

  constructor(options: HooklaneOptions) {
    super({ ...options, tenant: options.tenant ?? DEFAULT_TENANT });
    const { transport } = this;
    this.portalLinks = new PortalLinks(transport);
    this.subscriptions = new Subscriptions(transport);
    this.events = new Events(transport);
    this.deliveries = new Deliveries(transport);
    this.attempts = new Attempts(transport);
    this.replays = new Replays(transport);
    this.erasures = new Erasures(transport);
    this.stats = new Stats(transport);
    this.audit = new Audit(transport);
    this.notifications = new Notifications(transport);
  }

  /** Resolves when the event is committed. Every try carries the same idempotency key, so none makes a duplicate. */
  publish(event: PublishableEvent<EventMap>, options?: PublishOptions): Promise<PublishedEvent> {
    const body = { ...event, idempotencyKey: event.idempotencyKey ?? options?.idempotencyKey ?? randomId() };
    const headers = { traceparent: options?.traceparent };
    return this.transport.call('publishEvent', { body, headers, query: queryOf(options), options, repeatable: true });
  }

  /** Publishes up to 1,000 events, all or none, and answers in their order. A `RawJson` is the text of a whole event. */
  async publishBatch(
    events: readonly (PublishableEvent<EventMap> | RawJson)[],
    options?: PublishBatchOptions,
  ): Promise<PublishedBatch['data']> {
    if (events.length === 0) return [];
    // The server ignores a blank key, which would leave retries unprotected.
    const headers = {
      'idempotency-key': options?.idempotencyKey?.trim() || randomId(),
      traceparent: options?.traceparent,
    };
    const { data } = await this.transport.call('publishEventBatch', {
      body: { events },
      query: queryOf(options),
      headers,
      options,
      repeatable: true,
    });
    return data;
  }

  /** Publishes by SQL, if and only if the transaction commits. It makes no request to the server. */
  publishInTransaction(
    transaction: Transaction,
    event: PublishableEvent<EventMap>,
    options?: OutboxOptions,
  ): Promise<void> {
    return publishInTransaction(transaction, event, { ...options, tenant: options?.tenant ?? this.transport.tenant });
  }

  /** For high volume: a buffer that publishes in batches. Close it before the process ends. */
  publisher(options: PublisherOptions = {}): Publisher<EventMap> {
    return new Publisher(
      (events, tenant) => this.publishBatch(events, { tenant, createTenant: options.createTenant }),
      this.transport.tenant,
      options,
      this.unflushed,
    );
  }
}

function queryOf(options: PublishOptions | undefined): object | undefined {
  return options?.createTenant ? { createTenant: true } : undefined;
}
