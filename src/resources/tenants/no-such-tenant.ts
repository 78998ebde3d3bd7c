import { notFound, type Problem } from '../../core/problems/problem.js';

export function noSuchTenant(id: string): Problem {
  return notFound(
    'tenant',
    id,
    'Check the id and the credentials. An admin creates one with PUT /v1/tenants/{tenant}.',
  );
}
