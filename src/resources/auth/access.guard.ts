import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Database } from '../../infrastructure/database/database.service.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type Principal, type Role, ROLES_WITH_ACCESS } from '../../infrastructure/http/access.js';
import { OPERATION, type OperationOptions } from '../../infrastructure/http/operation.decorator.js';
import { looksLikeSubscriptionId, subscriptionIdOf } from '../subscriptions/subscription-names.js';
import { noSuchTenant } from '../tenants/no-such-tenant.js';
import { mayActFor, TenantResolver } from '../tenants/tenant-resolver.service.js';
import { forbidden } from './auth-problems.js';
import { AuthenticationService } from './authentication.service.js';

type Request = FastifyRequest<{ Params: { tenant?: string; id?: string; subscription?: string } }>;

/**
 * Stands before every route, and asks in turn: who is calling (401), may their role do this (403), and is the tenant
 * theirs (404). It turns aliases in the path into ids, so that no route has to.
 * Every publish passes here, so it waits for nothing once the key has been seen.
 */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly authentication: AuthenticationService,
    private readonly tenants: TenantResolver,
    private readonly database: Database,
  ) {}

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
    { access, findsTenantItself }: OperationOptions,
  ): true | Promise<true> {
    request.principal = principal;
    if (!roles.includes(principal.role)) throw forbidden(principal.role, roles);

    const name = request.params.tenant;
    if (name === undefined) return true;
    if (!findsTenantItself) return this.enter(request, name, this.tenants.resolve(name, principal));
    if (access !== 'publish') return this.enter(request, name, this.existingOrNew(name, principal));
    const guess = this.tenants.guess(name, principal);
    if (guess instanceof Promise) return this.enter(request, name, guess);
    request.tenant = guess;
    return true;
  }

  private async existingOrNew(name: string, principal: Principal): Promise<TenantScope | undefined> {
    const existing = await this.tenants.resolve(name, principal);
    return existing ?? (mayActFor(principal, name) ? new TenantScope(name) : undefined);
  }

  private async enter(request: Request, name: string, resolving: Promise<TenantScope | undefined>): Promise<true> {
    const tenant = await resolving;
    // One answer for another's tenant and for none, so that nobody can find out which names exist.
    if (!tenant) throw noSuchTenant(name);
    request.tenant = tenant;

    const parameter = request.routeOptions.url?.includes('/subscriptions/:id') ? 'id' : 'subscription';
    const subscription = request.params[parameter];
    if (subscription !== undefined && !looksLikeSubscriptionId(subscription)) {
      request.params[parameter] = await this.database.lookUp(tenant.id, ({ manager }) =>
        subscriptionIdOf(manager, tenant, subscription),
      );
    }
    return true;
  }
}
