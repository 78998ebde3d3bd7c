import { newId } from '../../../src/core/ids/id.js';
import { subscriptionOf, tenantOf } from '../programs/subscriptions.js';
import { ENCRYPTION_KEY } from './hooklane.js';
import type { Lab } from './lab.js';

const COPY = `
  WITH copy AS (
    SELECT * FROM json_to_recordset($1) AS copy(tenant text, id text, url text, credentials text, key text, secret text)
  ),
  tenants AS (
    INSERT INTO hooklane.tenants (id, created_at, updated_at)
    SELECT tenant, created_at, updated_at FROM copy, hooklane.tenants model WHERE model.id = $2
  ),
  subscriptions AS (
    INSERT INTO hooklane.subscriptions
      (id, tenant_id, status, status_changed_at, restarted_at, settings, sealed_credentials, created_at, updated_at)
    SELECT copy.id, tenant, status, status_changed_at, restarted_at, settings || jsonb_build_object('url', url),
           decode(credentials, 'hex'), created_at, updated_at
    FROM copy, hooklane.subscriptions model WHERE model.tenant_id = $2
  ),
  lanes AS (INSERT INTO hooklane.lanes (id) SELECT id FROM copy)
  INSERT INTO hooklane.signing_keys (id, subscription_id, sealed_secret, created_at)
  SELECT key, id, decode(secret, 'hex'), hooklane.now() FROM copy`;

/** Adds tenants like the first, each with one subscription that has its own URL and secret. The API would take minutes. */
export async function addTenants(
  lab: Lab,
  database: string,
  from: number,
  until: number,
  originOf: (number: number) => string,
) {
  // It brings NestJS with it, which most runs need not load.
  const { VaultService } = await import('../../../src/resources/secrets/vault.service.js');
  const vault = new VaultService(
    { encryptionKey: ENCRYPTION_KEY, previousEncryptionKeys: [] } as any,
    undefined as any,
  );
  const [model] = await lab.sql('SELECT * FROM hooklane.subscriptions WHERE tenant_id = $1', database, [tenantOf(0)]);
  const credentials = vault.open(model.sealed_credentials, model.id);
  const copies = Array.from({ length: until - from }, (_, index) => {
    const [id, key] = [newId('sub', Date.now()), newId('key', Date.now())];
    const { url, secret } = subscriptionOf(from + index, originOf(from + index));
    return {
      tenant: tenantOf(from + index),
      id,
      url,
      key,
      credentials: vault.seal(credentials, id).toString('hex'),
      secret: vault.seal(secret, key).toString('hex'),
    };
  });
  await lab.sql(COPY, database, [JSON.stringify(copies), tenantOf(0)]);
}
