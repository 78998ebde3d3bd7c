import { type Answer, type Api, succeed } from '../../support/api.js';

/** Makes a key with the admin's API, and returns its record. */
export function createKey(admin: Api, role: string, tenant?: string, settings: object = {}) {
  return succeed(admin.post('/v1/keys', { name: `A ${role}`, role, tenant, ...settings }));
}

/** The status and problem code of an answer. */
export async function outcome(call: Promise<Answer>) {
  const { status, body } = await call;
  return body?.code === undefined ? `${status}` : `${status} ${body.code}`;
}
