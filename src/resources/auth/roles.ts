import type { Role } from '../../infrastructure/http/access.js';

/** Why a role cannot go with a tenant, or without one, as the rest of a sentence that starts with the tenant's field. */
export function tenantFault(role: Role, hasTenant: boolean): string | undefined {
  switch (role) {
    case 'manager':
    case 'viewer':
      return hasTenant ? undefined : `is required for the role ${role}`;
    case 'admin':
    case 'app':
    case 'metrics':
      return hasTenant ? `must be left out for the role ${role}, which spans all tenants` : undefined;
    case 'publisher':
      return undefined;
  }
}
