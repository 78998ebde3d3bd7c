// A subscription is named by its id, its alias or its external id. The last two are unique only within its tenant.
import type { EntityManager } from 'typeorm';
import { aliasSchema } from '../../core/ids/alias.js';
import { Problem } from '../../core/problems/problem.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { Subscription } from './subscription.entity.js';

const ID_PREFIX = 'sub_';
const NAME_FIELDS = ['alias', 'externalId'] as const;

export type SubscriptionNames = Pick<Subscription, (typeof NAME_FIELDS)[number]>;

export const looksLikeSubscriptionId = (name: string): boolean => name.startsWith(ID_PREFIX);

export const subscriptionAliasSchema = aliasSchema.refine(
  (alias) => !looksLikeSubscriptionId(alias),
  `must not start with "${ID_PREFIX}", as ids do`,
);

/** The id for an alias or external id. Any other name comes back as it is, for the finder to answer 404 with. */
export async function subscriptionIdOf(manager: EntityManager, tenant: TenantScope, name: string): Promise<string> {
  if (looksLikeSubscriptionId(name)) return name;
  const named = await manager.findOne(Subscription, {
    select: { id: true },
    where: NAME_FIELDS.map((field) => ({ tenantId: tenant.id, [field]: name })),
  });
  return named?.id ?? name;
}

export function applyNames(current: SubscriptionNames, change: Partial<SubscriptionNames>): SubscriptionNames {
  const { alias = current.alias, externalId = current.externalId } = change;
  return { alias, externalId };
}

/** Final only while the tenant's row is held, since no index compares the aliases with the external ids. */
export async function refuseTakenNames(
  manager: EntityManager,
  tenant: TenantScope,
  names: Partial<SubscriptionNames>,
  ownId?: string,
): Promise<void> {
  for (const path of NAME_FIELDS) {
    const name = names[path];
    if (!name) continue;
    const holder = await subscriptionIdOf(manager, tenant, name);
    if (holder === name || holder === ownId) continue;
    const message = `is taken: ${JSON.stringify(name)} names the subscription ${holder}`;
    throw new Problem(409, 'alias_taken', `${path} ${message}. Choose another.`, { errors: [{ path, message }] });
  }
}
