import { Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody, QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import { TenantsService } from '../tenants/tenants.service.js';
import {
  type CreatedKey,
  createdKeySchema,
  keyPageSchema,
  type KeyQuery,
  keyQuerySchema,
  type KeyView,
  type LinkExpiry,
  linkExpirySchema,
  type Me,
  meSchema,
  type NewKey,
  newKeySchema,
  type NewPortalLink,
  newPortalLinkSchema,
  type PortalLink,
  type PortalLinkQuery,
  portalLinkQuerySchema,
  portalLinkSchema,
} from './auth.schemas.js';
import { KeysService } from './keys.service.js';
import { LinkExpiryService } from './link-expiry.service.js';

@ApiTags('Access')
@Controller('v1')
export class KeysController {
  constructor(
    private readonly keys: KeysService,
    private readonly linkExpiry: LinkExpiryService,
    private readonly tenants: TenantsService,
  ) {}

  @Get('me')
  @Operation({ id: 'getMe', summary: 'Show who the credentials belong to', access: 'signed-in', returns: meSchema })
  me(@Caller() { role, tenants, actor, expiresAt, returnUrl }: Principal): Me {
    const expiry = expiresAt === null ? null : new Date(expiresAt).toISOString();
    return { role, tenants: tenants && [...tenants], actor, expiresAt: expiry, returnUrl };
  }

  @Post('keys')
  @Operation({ id: 'createKey', summary: 'Create an API key', access: 'admin', status: 201, returns: createdKeySchema })
  create(@JsonBody(newKeySchema) input: NewKey, @Caller() caller: Principal): Promise<CreatedKey> {
    return this.keys.create(input, caller.actor);
  }

  @Get('keys')
  @Operation({ id: 'listKeys', summary: 'List API keys', access: 'admin', returns: keyPageSchema })
  list(@QueryString(keyQuerySchema) query: KeyQuery): Promise<Page<KeyView>> {
    return this.keys.list(query);
  }

  @Delete('keys/:id')
  @Operation({ id: 'revokeKey', summary: 'Revoke an API key', access: 'admin', status: 204 })
  revoke(@Param('id') id: string, @Caller() caller: Principal): Promise<void> {
    return this.keys.revoke(id, caller.actor);
  }

  @Post('tenants/:tenant/portal-links')
  @Operation({
    id: 'createPortalLink',
    summary: "Create a short-lived link to a tenant's portal",
    access: 'app',
    status: 201,
    returns: portalLinkSchema,
    findsTenantItself: true,
  })
  async createLink(
    @InTenant() tenant: TenantScope,
    @QueryString(portalLinkQuerySchema) { createTenant }: PortalLinkQuery,
    @JsonBody(newPortalLinkSchema) input: NewPortalLink,
    @Caller() caller: Principal,
  ): Promise<PortalLink> {
    const owner = createTenant === 'true' ? await this.tenants.findOrCreate(tenant.id, caller.actor) : tenant;
    return this.keys.createLink(owner, input, caller.actor);
  }

  @Post('tenants/:tenant/portal-links/expire')
  @Operation({ id: 'expirePortalLinks', summary: "End a tenant's portal links early", access: 'app', status: 204 })
  expireLinks(
    @InTenant() tenant: TenantScope,
    @JsonBody(linkExpirySchema) input: LinkExpiry,
    @Caller() caller: Principal,
  ): Promise<void> {
    return this.linkExpiry.expire(tenant, input, caller.actor);
  }

  @Delete('tenants/:tenant/portal-links/:id')
  @Operation({ id: 'revokePortalLink', summary: 'Revoke a portal link', access: 'app', status: 204 })
  revokeLink(@InTenant() tenant: TenantScope, @Param('id') id: string, @Caller() caller: Principal): Promise<void> {
    return this.keys.revokeLink(tenant, id, caller.actor);
  }
}
