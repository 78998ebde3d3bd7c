interface Owned {
  tenantId: string;
  id: string;
}

const encode = encodeURIComponent;

/** Paths in the portal. */
export const page = {
  tenant: (tenant: string): string => `/tenants/${encode(tenant)}`,
  endpoints: (tenant: string): string => `${page.tenant(tenant)}/endpoints`,
  endpoint: ({ tenantId, id }: Owned): string => `${page.endpoints(tenantId)}/${encode(id)}`,
  events: (tenant: string): string => `${page.tenant(tenant)}/events`,
  event: (tenant: string, id: string): string => `${page.events(tenant)}/${encode(id)}`,
};
