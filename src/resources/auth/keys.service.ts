import { Injectable } from '@nestjs/common';
import { newId } from '../../core/ids/id.js';
import { invalidField, notFound } from '../../core/problems/problem.js';
import { durationMs } from '../../core/time/duration.js';
import { fileAnswerUnder } from '../../infrastructure/database/borrower.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { pageById } from '../../infrastructure/database/page-by-id.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Actor } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { PublicUrl } from '../../infrastructure/http/public-url.js';
import { BrandingService } from '../branding/branding.service.js';
import { JournalService } from '../journal/journal.service.js';
import { noSuchTenant } from '../tenants/no-such-tenant.js';
import { tenantIdOf } from '../tenants/tenant-resolver.service.js';
import { Tenant } from '../tenants/tenant.entity.js';
import { ApiKey } from './api-key.entity.js';
import type { CreatedKey, KeyQuery, KeyView, NewKey, NewPortalLink, PortalLink } from './auth.schemas.js';
import { portalLinkUrl } from './portal-link-url.js';
import { digestOf, newToken } from './tokens.js';

// Held until the commit, so that a key cannot slip in behind the deletion of its tenant.
const AGAINST_CHANGE = { mode: 'pessimistic_read' } as const;
const FOR_DELETION = { mode: 'pessimistic_write' } as const;

type Grant = Omit<ApiKey, 'id' | 'hash' | 'createdAt'>;

/** Issues and revokes API keys and portal links, which are both a hashed token with a role. */
@Injectable()
export class KeysService {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalService,
    private readonly clock: Clock,
    private readonly publicUrl: PublicUrl,
    private readonly branding: BrandingService,
  ) {}

  async create({ name, role, tenant, expiresAt: expiry }: NewKey, actor: Actor): Promise<CreatedKey> {
    const expiresAt = typeof expiry === 'number' ? new Date(expiry) : null;
    if (expiresAt && expiresAt <= this.clock.date()) throw invalidField('expiresAt', 'must be in the future');
    return this.database.transaction(async (transaction) => {
      const tenantId = tenant ? ((await tenantIdOf(transaction, tenant)) ?? tenant) : null;
      if (tenantId !== null && !(await holdTenant(transaction, tenantId))) {
        throw invalidField('tenant', 'does not exist. Create it first, with PUT /v1/tenants/{tenant}');
      }
      const { key, token } = await this.issue(transaction, { kind: 'key', name, role, tenantId, expiresAt }, actor);
      if (tenantId !== null) fileAnswerUnder(tenantId);
      return { ...present(key), key: token };
    });
  }

  async list({ tenant, ...query }: KeyQuery): Promise<Page<KeyView>> {
    const where = {
      kind: 'key' as const,
      ...(tenant && { tenantId: (await tenantIdOf(this.database, tenant)) ?? tenant }),
    };
    const keys = await this.database.manager.find(ApiKey, pageById(query, where));
    return toPage(keys, query, ({ id }) => id, present);
  }

  revoke(id: string, actor: Actor): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const key = await transaction.manager.findOne(ApiKey, { where: { id, kind: 'key' }, lock: FOR_DELETION });
      if (!key) throw notFound('API key', id, 'GET /v1/keys lists the ids.');
      await this.remove(transaction, key, actor);
    });
  }

  createLink(tenant: TenantScope, link: NewPortalLink, actor: Actor): Promise<PortalLink> {
    const { name, readOnly, expiresIn, subscription, featureFlags } = link;
    const returnUrl = link.returnUrl ?? this.branding.manageUrlFor({ tenant: tenant.id, subscription });
    return this.database.transaction(async (transaction) => {
      if (!(await holdTenant(transaction, tenant.id))) throw noSuchTenant(tenant.id);
      const expiresAt = new Date(this.clock.now() + durationMs(expiresIn));
      const role = readOnly ? 'viewer' : 'manager';
      const grant: Grant = { kind: 'portal-link', name, role, tenantId: tenant.id, expiresAt, returnUrl, featureFlags };
      const { key, token } = await this.issue(transaction, grant, actor);
      const url = portalLinkUrl(this.publicUrl.value, tenant.id, token, link);
      return { id: key.id, url, token, expiresAt: expiresAt.toISOString() };
    });
  }

  revokeLink(tenant: TenantScope, id: string, actor: Actor): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const where = { id, kind: 'portal-link' } as const;
      const link = await tenant.findOne(transaction.manager, ApiKey, { where, lock: FOR_DELETION });
      if (!link) throw notFound('portal link', id);
      await this.remove(transaction, link, actor);
    });
  }

  private async issue(
    transaction: EntityTransaction,
    grant: Grant,
    actor: Actor,
  ): Promise<{ key: ApiKey; token: string }> {
    const { kind, tenantId } = grant;
    const token = newToken(kind);
    const createdAt = this.clock.date();
    const id = newId(kind === 'key' ? 'key' : 'lnk', createdAt.getTime());
    const key = transaction.manager.create(ApiKey, { ...grant, id, hash: digestOf(token), createdAt });
    await transaction.manager.insert(ApiKey, key);
    const after = audited(key);
    await this.journal.audit(transaction, { tenantId, actor, action: `${kind}.created`, resourceId: id, after });
    return { key, token };
  }

  private async remove(transaction: EntityTransaction, key: ApiKey, actor: Actor): Promise<void> {
    const { id, kind, tenantId } = key;
    await transaction.manager.delete(ApiKey, { id });
    const before = audited(key);
    await this.journal.audit(transaction, { tenantId, actor, action: `${kind}.revoked`, resourceId: id, before });
    await transaction.broadcast('credentials');
  }
}

async function holdTenant({ manager }: EntityTransaction, id: string): Promise<boolean> {
  return (await manager.findOne(Tenant, { where: { id }, lock: AGAINST_CHANGE })) !== null;
}

function present({ id, name, role, tenantId, expiresAt, createdAt }: ApiKey): KeyView {
  return {
    id,
    name,
    role,
    tenant: tenantId,
    expiresAt: expiresAt?.toISOString() ?? null,
    createdAt: createdAt.toISOString(),
  };
}

function audited({ name, role, expiresAt }: ApiKey): object {
  return { name, role, expiresAt };
}
