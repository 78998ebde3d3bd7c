import type { JWTPayload } from 'jose';
import type { Problem } from '../../core/problems/problem.js';
import { seconds } from '../../core/time/duration.js';
import type { JwtSettings } from '../../infrastructure/config/settings.js';
import { type Principal, ROLES } from '../../infrastructure/http/access.js';
import { invalidCredentials } from './auth-problems.js';
import { tenantFault } from './roles.js';

// As long as any other name that the audit log holds.
const LONGEST_NAME = 255;
// The end of the year 9999: a later time has no plain ISO 8601 form.
const LATEST_EXPIRY = Date.UTC(9999, 11, 31);

/** Who a verified token speaks for. Claims that are unclear are refused, since a guess could only widen access. */
export function principalFrom(claims: JWTPayload, { roleClaim, tenantClaim }: JwtSettings): Principal {
  const role = ROLES.find((candidate) => candidate === claims[roleClaim]);
  if (!role) throw badClaim(roleClaim, `must be one of ${ROLES.join(', ')}`);
  const tenants = tenantsIn(claims[tenantClaim], tenantClaim);
  const fault = tenantFault(role, tenants !== null);
  if (fault) throw badClaim(tenantClaim, fault);

  const id = storable(claims.sub) ?? storable(claims.jti) ?? 'unknown';
  const name = storable(claims.name) ?? storable(claims.email) ?? id;
  const expiresAt = Math.min(seconds(claims.exp ?? 0), LATEST_EXPIRY);
  return { actor: { type: 'jwt', id, name }, role, tenants, expiresAt };
}

export function badClaim(claim: string, fault: string): Problem {
  return invalidCredentials(`The token's ${JSON.stringify(claim)} claim ${fault}.`);
}

function tenantsIn(value: unknown, claim: string): string[] | null {
  if (value === undefined || value === null) return null;
  const ids: unknown[] = Array.isArray(value) ? value : [value];
  // Account numbers are common as ids. One too large to be exact could name somebody else.
  const isId = (id: unknown): boolean => (typeof id === 'string' && id !== '') || Number.isSafeInteger(id);
  if (ids.length === 0 || !ids.every(isId)) throw badClaim(claim, 'must be a tenant id, or a list of at least one');
  return ids.map(String);
}

function storable(value: unknown): string | undefined {
  if (typeof value !== 'string' || value === '') return undefined;
  return value.slice(0, LONGEST_NAME).replace(/[\p{Cc}\p{Cs}]/gu, ' ');
}
