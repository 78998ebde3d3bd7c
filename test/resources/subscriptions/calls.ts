import { type Answer, succeed, TenantApi } from '../../support/api.js';
import type { Server } from '../../support/server.js';

/** The faults of a request that must be refused with a 422, each as "path message". */
export async function faultsOf(call: Promise<Answer>): Promise<string> {
  const { status, text, body } = await call;
  if (status !== 422) throw new Error(`Expected a 422, got ${status}: ${text}`);
  return body.errors.map(({ path, message }: any) => `${path} ${message}`).join('\n');
}

export async function actingAs(server: Server, tenant: TenantApi, role: 'manager' | 'viewer') {
  const { key } = await succeed(server.post('/v1/keys', { name: role, role, tenant: tenant.id }));
  return new TenantApi(server.as(key), tenant.id);
}
