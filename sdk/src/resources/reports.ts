import type * as api from '../api.generated.js';
import { list, type Listing } from '../listing.js';
import type { CallOptions } from '../options.js';
import type { Query } from '../request.js';
import { ResourceClient } from './resource-client.js';

export class Stats extends ResourceClient {
  subscription(
    id: string,
    query?: Query<'getSubscriptionStats'>,
    options?: CallOptions,
  ): Promise<api.SubscriptionStats> {
    return this.transport.call('getSubscriptionStats', { path: { id }, query, options });
  }

  /** A summary of each of the tenant's subscriptions. */
  tenant(query?: Query<'getTenantStats'>, options?: CallOptions): Listing<api.TenantStats> {
    return list(this.transport, 'getTenantStats', { query, options });
  }

  system(query?: Query<'getSystemStats'>, options?: CallOptions): Promise<api.SystemStats> {
    return this.transport.call('getSystemStats', { query, options });
  }
}

export class Audit extends ResourceClient {
  list(query?: Query<'listAuditEntries'>, options?: CallOptions): Listing<api.AuditEntryPage> {
    return list(this.transport, 'listAuditEntries', { query, options });
  }

  listAcrossTenants(query?: Query<'listAllAuditEntries'>, options?: CallOptions): Listing<api.AuditEntryPage> {
    return list(this.transport, 'listAllAuditEntries', { query, options });
  }
}

export class Notifications extends ResourceClient {
  list(query?: Query<'listNotifications'>, options?: CallOptions): Listing<api.NotificationPage> {
    return list(this.transport, 'listNotifications', { query, options });
  }

  listAcrossTenants(query?: Query<'listAllNotifications'>, options?: CallOptions): Listing<api.NotificationPage> {
    return list(this.transport, 'listAllNotifications', { query, options });
  }
}
