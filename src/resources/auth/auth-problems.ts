import { Problem } from '../../core/problems/problem.js';
import type { Actor, Role } from '../../infrastructure/http/access.js';

export function missingCredentials(): Problem {
  return new Problem(401, 'missing_credentials', 'This route needs the header "Authorization: Bearer <key or token>".');
}

export function invalidCredentials(
  detail = 'The key or token is not known here, or has been revoked. Check that it was copied whole.',
): Problem {
  return new Problem(401, 'invalid_credentials', detail);
}

const EXPIRED: Record<Exclude<Actor['type'], 'sql'>, string> = {
  key: 'This API key has expired. Ask an admin for a new one.',
  'portal-link': 'This link has expired. Ask for a new one where you got it.',
  jwt: 'This token has expired. Get a new one from your identity service.',
};

export function expiredCredentials(type: keyof typeof EXPIRED, returnUrl?: string): Problem {
  return new Problem(401, 'expired_credentials', EXPIRED[type], { returnUrl });
}

export function forbidden(role: Role, allowed: readonly Role[]): Problem {
  return new Problem(403, 'forbidden', `The role ${role} may not do this. It takes ${allowed.join(' or ')}.`);
}
