import type { ApiKey, Hooklane, PortalLink } from '../../sdk/src/index.js';

interface AdminLinkRequest {
  /** The portal's address. */
  url: string;
  /** Names the key in lists and in the audit log. */
  name: string;
  lifetimeMs: number;
  /** Which earlier keys of that name are revoked, so that they do not pile up. */
  replaces: 'all' | 'expired';
}

/** A link that signs in to the portal with a short-lived admin key. */
export async function createAdminLink(client: Hooklane, request: AdminLinkRequest): Promise<PortalLink> {
  const { url, name, lifetimeMs, replaces } = request;
  const now = Date.now();
  const isReplaced = ({ expiresAt, ...key }: ApiKey): boolean =>
    key.name === name &&
    key.role === 'admin' &&
    expiresAt !== null &&
    (replaces === 'all' || Date.parse(expiresAt) < now);
  for await (const key of client.keys.list()) if (isReplaced(key)) await client.keys.revoke(key.id);

  const expiresAt = new Date(now + lifetimeMs).toISOString();
  const { id, key } = await client.keys.create({ name, role: 'admin', expiresAt });
  return { id, url: `${url}/#token=${key}`, token: key, expiresAt };
}
