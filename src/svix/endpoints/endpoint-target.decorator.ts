import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';

/** The subscription that a path names, and who asks. */
export interface EndpointTarget {
  tenant: TenantScope;
  id: string;
  caller: Principal;
}

/** The `EndpointTarget` of a route with `:tenant` and `:subscription`. */
export const Target = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const request = context.switchToHttp().getRequest<FastifyRequest<{ Params: { subscription: string } }>>();
  return { tenant: request.tenant, id: request.params.subscription, caller: request.principal };
});
