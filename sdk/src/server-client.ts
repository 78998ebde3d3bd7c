import type { SearchResults } from './api.generated.js';
import type { CallOptions, HooklaneOptions } from './options.js';
import { PublisherError, type PublishFailure, type UnflushedPublishers } from './publisher.js';
import { Keys, Tenants } from './resources/access.js';
import { BrandingClient } from './resources/branding.js';
import { EventTypes, Formats } from './resources/catalog.js';
import { SubscriptionPolicyClient } from './resources/subscription-policy.js';
import { System } from './resources/system.js';
import { Transport } from './transport.js';

/** The calls that belong to no tenant, which both clients have. */
export abstract class ServerClient {
  readonly tenants: Tenants;
  readonly keys: Keys;
  readonly eventTypes: EventTypes;
  readonly formats: Formats;
  readonly subscriptionPolicy: SubscriptionPolicyClient;
  readonly branding: BrandingClient;
  readonly system: System;
  /** @internal */
  protected readonly transport: Transport;
  /** @internal */
  unflushed: UnflushedPublishers = new Set();

  protected constructor(options: HooklaneOptions) {
    const transport = (this.transport = new Transport(options));
    this.tenants = new Tenants(transport);
    this.keys = new Keys(transport);
    this.eventTypes = new EventTypes(transport);
    this.formats = new Formats(transport);
    this.subscriptionPolicy = new SubscriptionPolicyClient(transport);
    this.branding = new BrandingClient(transport);
    this.system = new System(transport);
  }

  /** Finds part of a tenant's name, part of an endpoint's host, or any id, in all tenants. For admins. */
  search(text: string, options?: CallOptions): Promise<SearchResults> {
    return this.transport.call('searchAcrossTenants', { query: { q: text }, options });
  }

  /** Flushes every publisher that was made by this client. A `MultiTenantHooklane` and its tenants' clients count as one. */
  async flush(): Promise<void> {
    const failures: PublishFailure[][] = [];
    const keep = (error: unknown): void => void failures.push((error as PublisherError).failures);
    await Promise.all(Array.from(this.unflushed, (publisher) => publisher.flush().catch(keep)));
    if (failures.length > 0) throw new PublisherError(failures.flat());
  }
}
