import type { Subscription } from '../../../sdk/src/index.js';
import { notInSvix } from './findings.js';
import { type ImportRun, labelOf } from './import-run.js';
import { readEndpoint, secretsOf } from './read-endpoint.js';
import type { Result } from './report.js';
import { createSubscription, updateSubscription } from './save-subscription.js';

const ID_PREFIX = 'ep_';
// The API's largest page.
const PAGE_SIZE = 1000;

/** The ids of another Hooklane cannot be kept, since each server makes its own of that kind. */
const externalIdOf = (id: string): string => id.replace(/^sub_/, ID_PREFIX);

export async function importEndpoints(run: ImportRun, tenant: string): Promise<void> {
  const path = `/app/${encodeURIComponent(tenant)}/endpoint`;
  const items: unknown[] = [];
  for await (const item of run.svix.list(path, { query: { order: 'ascending' } })) items.push(item);
  const subscriptions = await subscriptionsOf(run, tenant);
  const copyOf = (id: string): Subscription | undefined =>
    subscriptions.find((each) => each.externalId === externalIdOf(id) || each.id === id);

  // These go first, since a newer endpoint may have taken the uid of one that was deleted.
  const copies = new Set(items.map((item) => copyOf(labelOf(item, 'id'))));
  for (const subscription of subscriptions) {
    const { externalId, status, alias } = subscription;
    if (!externalId?.startsWith(ID_PREFIX) || copies.has(subscription)) continue;
    if (status === 'archived' && alias === null) continue;
    await run.record({ kind: 'endpoints', id: externalId, application: tenant }, () => retire(run, subscription));
  }

  for (const item of items) {
    await run.record({ kind: 'endpoints', id: labelOf(item, 'id'), application: tenant }, async (secrets) => {
      const endpoint = await readEndpoint(run, path, item);
      secrets.push(...secretsOf(endpoint));
      const current = copyOf(endpoint.id);
      const address = { tenant, id: current?.externalId ?? current?.id ?? externalIdOf(endpoint.id) };
      return current ? updateSubscription(run, address, endpoint, current) : createSubscription(run, address, endpoint);
    });
  }
}

async function subscriptionsOf(run: ImportRun, tenant: string): Promise<Subscription[]> {
  const all = await run.find(async (options) => {
    const found: Subscription[] = [];
    for await (const each of run.hooklane.subscriptions.list({ limit: PAGE_SIZE }, options)) found.push(each);
    return found;
  }, tenant);
  // A dry run has not made the tenant.
  return all ?? [];
}

async function retire(run: ImportRun, { id, tenantId }: Subscription): Promise<Result> {
  if (!run.flags.update) return { outcome: 'different', findings: [notInSvix] };
  const { subscriptions } = run.hooklane;
  await run.write((options) => subscriptions.archive(id, options), tenantId);
  await run.write((options) => subscriptions.update(id, { alias: null }, options), tenantId);
  return { outcome: 'updated', fields: ['archived, as Svix no longer has it'] };
}
