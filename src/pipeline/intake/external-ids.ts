import { isId } from '../../core/ids/id.js';
import { Problem } from '../../core/problems/problem.js';
import type { Sql, Statement } from '../../infrastructure/database/sql.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type EventInput, externalIdFault, fieldPath } from './event-fields.js';
import { keyName } from './idempotency-keys.js';
import type { RoutedPublish } from './routed-publish.js';

const READ_EXTERNAL_IDS: Statement = {
  name: 'read-external-ids',
  text: `
    SELECT asked.* FROM ROWS FROM (string_to_table($1, E'\\n'), string_to_table($2, E'\\n')) AS asked(tenant, id),
    LATERAL (SELECT FROM hooklane.external_ids WHERE tenant_id = asked.tenant AND external_id = asked.id OFFSET 0) AS taken`,
};

const hasExternalId = ({ input }: RoutedPublish['events'][number]): boolean => input.externalId !== undefined;
export const hasExternalIds = ({ events }: RoutedPublish): boolean => events.some(hasExternalId);

/** Those of the publishes' external ids that a stored event has, by `keyName`. */
export async function readTakenExternalIds(sql: Sql, publishes: RoutedPublish[]): Promise<Set<string>> {
  const asked = publishes.flatMap(({ routes, events }) =>
    events.filter(hasExternalId).map(({ input }) => ({ tenant: routes.tenantId, id: input.externalId })),
  );
  const rows = await sql.run<{ tenant: string; id: string }>(READ_EXTERNAL_IDS, [
    asked.map(({ tenant }) => tenant).join('\n'),
    asked.map(({ id }) => id).join('\n'),
  ]);
  return new Set(rows.map(({ tenant, id }) => keyName(tenant, id)));
}

export function externalIdConflict(input: EventInput): Problem {
  const path = fieldPath(input, 'externalId');
  const message = `${JSON.stringify(input.externalId)} belongs to another event of this tenant`;
  return new Problem(409, 'external_id_taken', `${path} ${message}. To retry safely, give an idempotency key too.`, {
    errors: [{ path, message }],
  });
}

/** The id of the event with this id or external id. A name that is neither comes back as it is, and finds nothing. */
export async function eventIdOf(sql: Sql, tenant: TenantScope, name: string): Promise<string> {
  if (isId('evt', name) || externalIdFault(name)) return name;
  const [event] = await tenant.run<{ id: string }>(
    sql,
    'SELECT event_id AS id FROM hooklane.external_ids WHERE tenant_id = $1 AND external_id = $2',
    [name],
  );
  return event?.id ?? name;
}
