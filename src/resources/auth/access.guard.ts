import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { NO_TENANT } from '../../infrastructure/database/borrower.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type Principal, type Role, ROLES_WITH_ACCESS } from '../../infrastructure/http/access.js';
import { OPERATION, type OperationOptions } from '../../infrastructure/http/operation.decorator.js';
import { noSuchTenant } from '../tenants/no-such-tenant.js';
import { Tenant } from '../tenants/tenant.entity.js';
import { AccessCache } from './access-cache.js';
import { forbidden } from './auth-problems.js';
import { AuthenticationService } from './authentication.service.js';

type Request = FastifyRequest<{ Params: { tenant?: string } }>;

/**
 * Stands before every route, and asks in turn: who is calling (401), may their role do this (403), and is the tenant
 * theirs (404). Every publish passes here, so it waits for nothing once the key has been seen.
 */
@Injectable()
export class AccessGuard implements CanActivate {
  private readonly tenants: AccessCache<TenantScope>;

  constructor(
    private readonly authentication: AuthenticationService,
    database: Database,
    pubSub: PubSub,
  ) {
    this.tenants = new AccessCache(pubSub, async (id) =>
      (await database.lookUp(NO_TENANT, ({ manager }) => manager.existsBy(Tenant, { id })))
        ? new TenantScope(id)
        : undefined,
    );
  }

  canActivate(context: ExecutionContext): true | Promise<true> {
    const handler = context.getHandler();
    const operation = Reflect.getOwnMetadata(OPERATION, handler) as OperationOptions | undefined;
    if (!operation)
      throw new Error(`${context.getClass().name}.${handler.name} must declare its access in @Operation.`);
    if (operation.access === 'public') return true;

    const request = context.getArgByIndex<Request>(0);
    const roles = ROLES_WITH_ACCESS[operation.access];
    const caller = this.authentication.identify(request.headers.authorization);
    return caller instanceof Promise
      ? caller.then((principal) => this.admit(request, principal, roles, operation))
      : this.admit(request, caller, roles, operation);
  }

  private admit(
    request: Request,
    principal: Principal,
    roles: readonly Role[],
    { findsTenantItself }: OperationOptions,
  ): true | Promise<true> {
    if (!roles.includes(principal.role)) throw forbidden(principal.role, roles);
    request.principal = principal;

    const id = request.params.tenant;
    if (id === undefined) return true;
    // The same answer as for a tenant that does not exist, so that nobody can find out which ones do.
    if (principal.tenants && !principal.tenants.includes(id)) throw noSuchTenant(id);
    request.tenant = findsTenantItself ? new TenantScope(id) : (this.tenants.known(id) ?? null);
    return request.tenant ? true : this.loadTenant(request, id);
  }

  private async loadTenant(request: Request, id: string): Promise<true> {
    const tenant = await this.tenants.load(id);
    if (!tenant) throw noSuchTenant(id);
    request.tenant = tenant;
    return true;
  }
}
