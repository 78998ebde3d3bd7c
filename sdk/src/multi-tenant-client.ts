import { Hooklane } from './client.js';
import type { AnyEvents, PublishableEvent } from './new-event.js';
import { checkTenant, type HooklaneOptions } from './options.js';
import { Publisher, type PublisherOptions } from './publisher.js';
import { Replays } from './resources/history.js';
import { Audit, Notifications, Stats } from './resources/reports.js';
import { Subscriptions } from './resources/subscriptions.js';
import { ServerClient } from './server-client.js';

export type MultiTenantOptions = Omit<HooklaneOptions, 'tenant'>;

/** A publisher that takes the tenant with each event. */
export interface MultiTenantPublisher<EventMap extends object = AnyEvents> extends Omit<
  Publisher<EventMap>,
  'publish'
> {
  /** Resolves when the event is in the buffer, which is not yet safe: `flush` says that. */
  publish(event: PublishableEvent<EventMap>, options: { tenant: string }): Promise<void>;
}

/**
 * A client with no default tenant. Whatever belongs to a tenant is reached through `forTenant`, so a missing id is an
 * error, by type and at run time. `EventMap` maps each of your event types to the type of its data.
 */
export class MultiTenantHooklane<EventMap extends object = AnyEvents> extends ServerClient {
  readonly subscriptions: Pick<Subscriptions, 'listAcrossTenants'>;
  readonly replays: Pick<Replays, 'listAcrossTenants' | 'find'>;
  readonly stats: Pick<Stats, 'system'>;
  readonly audit: Pick<Audit, 'listAcrossTenants'>;
  readonly notifications: Pick<Notifications, 'listAcrossTenants'>;
  // Private at run time too, so that logging a client does not print its key.
  readonly #options: MultiTenantOptions;

  constructor(options: MultiTenantOptions) {
    if ('tenant' in options) throw new TypeError('This client has no default tenant. Name one with forTenant(id).');
    super(options);
    this.#options = { ...options };
    this.subscriptions = new Subscriptions(this.transport);
    this.replays = new Replays(this.transport);
    this.stats = new Stats(this.transport);
    this.audit = new Audit(this.transport);
    this.notifications = new Notifications(this.transport);
  }

  /** The client of one tenant. It makes no request and holds no connection, so there is no need to keep it. */
  forTenant(tenant: string): Hooklane<EventMap> {
    const client = this.createClient({ ...this.#options, tenant: checkTenant(tenant) });
    client.unflushed = this.unflushed;
    return client;
  }

  /** For high volume: one buffer for all tenants, which publishes in batches. Close it before the process ends. */
  publisher(options: PublisherOptions = {}): MultiTenantPublisher<EventMap> {
    return new Publisher(
      (events, tenant) => this.forTenant(tenant).publishBatch(events, { createTenant: options.createTenant }),
      undefined,
      options,
      this.unflushed,
    );
  }

  /** @internal */
  protected createClient(options: HooklaneOptions): Hooklane<EventMap> {
    return new Hooklane(options);
  }
}
