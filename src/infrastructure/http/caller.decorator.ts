import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { TenantScope } from '../database/tenant-scope.js';
import type { Principal } from './access.js';

declare module 'fastify' {
  // Both are set by the access guard.
  interface FastifyRequest {
    principal: Principal | null;
    tenant: TenantScope | null;
  }
}

const requestOf = (context: ExecutionContext): FastifyRequest => context.switchToHttp().getRequest<FastifyRequest>();

/** The `Principal` who made the request. */
export const Caller = createParamDecorator((_: unknown, context: ExecutionContext) => requestOf(context).principal);

/** The `TenantScope` of the route's `:tenant`. */
export const InTenant = createParamDecorator((_: unknown, context: ExecutionContext) => requestOf(context).tenant);
