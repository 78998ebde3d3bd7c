import { Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Problem } from '../core/problems/problem.js';
import { days, seconds } from '../core/time/duration.js';
import { TenantScope } from '../infrastructure/database/tenant-scope.js';
import type { Principal } from '../infrastructure/http/access.js';
import { Caller, InTenant } from '../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../infrastructure/http/input.decorator.js';
import { validate } from '../infrastructure/http/validation.js';
import { linkExpirySchema, newPortalLinkSchema } from '../resources/auth/auth.schemas.js';
import { KeysService } from '../resources/auth/keys.service.js';
import { LinkExpiryService } from '../resources/auth/link-expiry.service.js';
import { noSuchTenant } from '../resources/tenants/no-such-tenant.js';
import { TenantResolver } from '../resources/tenants/tenant-resolver.service.js';
import { applicationInSchema } from './applications/application.js';
import { ApplicationsService } from './applications/applications.service.js';
import { SvixController, SvixRoute } from './http/route.decorator.js';

const LONGEST_LIFE_SECONDS = days(7) / seconds(1);

const accessSchema = z.object({
  application: applicationInSchema.nullish(),
  expiry: z.int().min(1).max(LONGEST_LIFE_SECONDS).nullish(),
  readOnly: z.boolean().nullish(),
  capabilities: z.array(z.string()).nullish(),
  featureFlags: z.array(z.string()).nullish(),
  sessionId: z.string().nullish(),
});
type Access = z.output<typeof accessSchema>;

const expirySchema = z.object({ expiry: z.int().min(0).nullish(), sessionIds: z.array(z.string()).nullish() });

/** A portal token is a portal link's, and its session id is the link's name. */
@SvixController('auth')
export class PortalAccessController {
  constructor(
    private readonly keys: KeysService,
    private readonly linkExpiry: LinkExpiryService,
    private readonly resolver: TenantResolver,
    private readonly applications: ApplicationsService,
  ) {}

  @Post(['app-portal-access/:tenant', 'dashboard-access/:tenant'])
  @SvixRoute('app', { findsTenantItself: true })
  async grant(
    @Param('tenant') name: string,
    @JsonBody(accessSchema) access: Access,
    @Caller() caller: Principal,
  ): Promise<{ url: string; token: string }> {
    const { application, expiry, readOnly, capabilities, featureFlags, sessionId } = access;
    const link = validate(newPortalLinkSchema, {
      expiresIn: `${expiry ?? LONGEST_LIFE_SECONDS}s`,
      // A link manages all of an endpoint or nothing, so any narrower right gives a link that only reads.
      readOnly: readOnly === true || !(capabilities?.includes('ManageEndpoint') ?? true),
      ...(featureFlags && { featureFlags }),
      ...(sessionId && { name: sessionId }),
    });
    const tenant =
      (await this.resolver.resolve(name, caller)) ??
      (application && (await this.applications.createForPath(name, application, caller)));
    if (!tenant) throw noSuchTenant(name);
    const { url, token } = await this.keys.createLink(tenant, link, caller.actor);
    return { url, token };
  }

  @Post('app/:tenant/expire-all')
  @SvixRoute('app', { status: 204 })
  expireAll(
    @InTenant() tenant: TenantScope,
    @JsonBody(expirySchema) { expiry, sessionIds }: z.output<typeof expirySchema>,
    @Caller() { actor }: Principal,
  ): Promise<void> {
    const names = sessionIds?.length ? sessionIds : undefined;
    return this.linkExpiry.expire(tenant, validate(linkExpirySchema, { expiresIn: `${expiry ?? 0}s`, names }), actor);
  }

  @Post('logout')
  @SvixRoute('signed-in', { status: 204 })
  logout(@Caller() { actor, tenants }: Principal): Promise<void> {
    const tenantId = actor.type === 'portal-link' ? tenants?.[0] : undefined;
    if (tenantId !== undefined) return this.keys.revokeLink(new TenantScope(tenantId), actor.id, actor);
    throw new Problem(403, 'forbidden', 'Only a portal token can log out. Revoke a key with DELETE /v1/keys/{id}.');
  }
}
