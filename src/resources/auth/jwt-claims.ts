import type { JWTPayload } from 'jose';
import type { Problem } from '../../core/problems/problem.js';
import { seconds } from '../../core/time/duration.js';
import type { JwtSettings } from '../../infrastructure/config/settings.js';
import { type Principal, type Role, ROLES, ROLES_WITH_ACCESS } from '../../infrastructure/http/access.js';
import { invalidCredentials } from './auth-problems.js';
import { tenantFault } from './roles.js';

// As long as any other name that the audit log holds.
const LONGEST_NAME = 255;
// The end of the year 9999: a later time has no plain ISO 8601 form.
const LATEST_EXPIRY = Date.UTC(9999, 11, 31);

/** Who a verified token speaks for. Claims that are unclear are refused, since a guess could only widen access. */
export function principalFrom(claims: JWTPayload, { roleClaim, tenantClaim }: JwtSettings): Principal {
  const tenants = tenantsIn(claims[tenantClaim], tenantClaim);
  const role = roleIn(claims[roleClaim], roleClaim, tenants !== null);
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

/** A list may also hold the roles of other applications. Of several of ours, the one that includes the rest counts. */
function roleIn(value: unknown, claim: string, hasTenant: boolean): Role {
  const known = ROLES.filter((role) => [value].flat().includes(role));
  // Identity services use the name "app" for much else, so it must not widen a token that names another of our roles.
  const named = known.length > 1 ? known.filter((role) => role !== 'app') : known;
  if (named.length === 0) throw badClaim(claim, `must be one of ${ROLES.join(', ')}, or a list that holds one`);
  const fitting = named.filter((role) => tenantFault(role, hasTenant) === undefined);
  const roles = fitting.length > 0 ? fitting : named;
  const widest = roles.find((role) => roles.every((other) => includesRole(role, other)));
  if (!widest) throw badClaim(claim, `holds ${roles.join(' and ')}, none of which includes the rest. Keep one`);
  return widest;
}

function includesRole(role: Role, other: Role): boolean {
  const lists: (readonly Role[])[] = Object.values(ROLES_WITH_ACCESS);
  return lists.every((allowed) => allowed.includes(role) || !allowed.includes(other));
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
