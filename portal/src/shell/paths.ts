interface Owned {
  tenantId: string;
  id: string;
}

const encode = encodeURIComponent;

/** Paths in the portal. */
export const pagePaths = {
  tenant: (tenant: string): string => `/tenants/${encode(tenant)}`,
  endpoints: (tenant: string): string => `${pagePaths.tenant(tenant)}/endpoints`,
  endpoint: ({ tenantId, id }: Owned): string => `${pagePaths.endpoints(tenantId)}/${encode(id)}`,
  events: (tenant: string): string => `${pagePaths.tenant(tenant)}/events`,
  event: (tenant: string, id: string): string => `${pagePaths.events(tenant)}/${encode(id)}`,
};
