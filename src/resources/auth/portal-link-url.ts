import type { NewPortalLink } from './auth.schemas.js';

export function endpointPageUrl(base: string, tenantId: string, subscription: string): string {
  return `${base}/tenants/${encodeURIComponent(tenantId)}/endpoints/${encodeURIComponent(subscription)}`;
}

/**
 * A browser sends no fragment, so the token reaches neither an access log nor a Referer header. The look is there too,
 * for the portal to know before its first request. `returnUrl` is not: anyone could forge a link that leads elsewhere.
 */
export function portalLinkUrl(base: string, tenantId: string, token: string, link: NewPortalLink): string {
  const { subscription, embed, theme } = link;
  const page = subscription ? endpointPageUrl(base, tenantId, subscription) : `${base}/`;
  const fragment = new URLSearchParams({ token, ...(embed && { embed: 'true' }), ...(theme && { theme }) });
  return `${page}#${fragment.toString()}`;
}
