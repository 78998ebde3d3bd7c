import type * as api from '../api.generated.js';
import { list, type Listing } from '../listing.js';
import type { CallOptions, PortalLinkOptions } from '../options.js';
import type { Query } from '../request.js';
import { ResourceClient } from './resource-client.js';

export class Tenants extends ResourceClient {
  /** Without an `id`, one is generated. Fails with a 409 if the id or the alias is taken. */
  create(tenant?: api.NewTenant, options?: CallOptions): Promise<api.Tenant> {
    return this.transport.call('createTenant', { body: tenant, options });
  }

  /** Creates the tenant, or updates it. */
  put(id: string, settings?: api.TenantSettings, options?: CallOptions): Promise<api.Tenant> {
    return this.transport.call('putTenant', { path: { tenant: id }, body: settings, options });
  }

  get(id: string, options?: CallOptions): Promise<api.Tenant> {
    return this.transport.call('getTenant', { path: { tenant: id }, options });
  }

  list(query?: Query<'listTenants'>, options?: CallOptions): Listing<api.TenantPage> {
    return list(this.transport, 'listTenants', { query, options });
  }

  delete(id: string, options?: CallOptions): Promise<void> {
    return this.transport.call('deleteTenant', { path: { tenant: id }, options });
  }
}

export class Keys extends ResourceClient {
  /** The answer is the only place where the key is ever shown. */
  create(key: api.NewApiKey, options?: CallOptions): Promise<api.CreatedApiKey> {
    return this.transport.call('createKey', { body: key, options });
  }

  list(query?: Query<'listKeys'>, options?: CallOptions): Listing<api.ApiKeyPage> {
    return list(this.transport, 'listKeys', { query, options });
  }

  revoke(id: string, options?: CallOptions): Promise<void> {
    return this.transport.call('revokeKey', { path: { id }, options });
  }

  /** The role and tenants of this client's own credentials. */
  current(options?: CallOptions): Promise<api.Me> {
    return this.transport.call('getMe', { options });
  }
}

export class PortalLinks extends ResourceClient {
  create(link?: api.NewPortalLink, options?: PortalLinkOptions): Promise<api.PortalLink> {
    const query = { createTenant: options?.createTenant || undefined };
    return this.transport.call('createPortalLink', { body: link, query, options });
  }

  revoke(id: string, options?: CallOptions): Promise<void> {
    return this.transport.call('revokePortalLink', { path: { id }, options });
  }

  /** Ends all of the tenant's links, or those with the given names. */
  expire(expiry?: api.PortalLinkExpiry, options?: CallOptions): Promise<void> {
    return this.transport.call('expirePortalLinks', { body: expiry, options });
  }
}
