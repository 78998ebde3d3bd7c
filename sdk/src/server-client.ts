import type { HooklaneOptions } from './options.js';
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
}
