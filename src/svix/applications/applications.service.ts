import { Injectable } from '@nestjs/common';
import { invalidField } from '../../core/problems/problem.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type Principal, type Role, ROLES_WITH_ACCESS } from '../../infrastructure/http/access.js';
import { forbidden } from '../../resources/auth/auth-problems.js';
import type { TenantView } from '../../resources/tenants/tenants.schemas.js';
import { TenantsService } from '../../resources/tenants/tenants.service.js';
import { isLastPage, type List, listOf, type ListQuery, pageQueryOf, pagesBack } from '../http/list.js';
import { type Application, type ApplicationIn, replacedSettings, showApplication } from './application.js';

const MAY_CREATE: readonly Role[] = ROLES_WITH_ACCESS.app;

/** Every server has the tenant `default`. A program that walks its own applications does not expect one that it never made. */
const isUnclaimed = ({ id, name, alias }: TenantView): boolean => id === 'default' && name === null && alias === null;

@Injectable()
export class ApplicationsService {
  constructor(private readonly tenants: TenantsService) {}

  async list(query: ListQuery): Promise<List<Application>> {
    const { limit } = query;
    // One more, in case one is left out.
    const page = await this.tenants.list(pageQueryOf({ ...query, limit: limit + 1 }, 'asc'));
    const found = page.data.filter((tenant) => !isUnclaimed(tenant));
    const shown = pagesBack(query) ? found.slice(-limit) : found.slice(0, limit);
    return listOf(shown, isLastPage(page, query) && found.length <= limit, ({ id }) => id, showApplication);
  }

  /** For a request that brings its application along, in case the one that its path names does not exist. */
  async createForPath(name: string, application: ApplicationIn, { role, actor }: Principal): Promise<TenantScope> {
    if (!MAY_CREATE.includes(role)) throw forbidden(role, MAY_CREATE);
    if (application.uid !== name) throw invalidField('application.uid', 'must equal the application in the path');
    const { tenant } = await this.tenants.create(replacedSettings(application), actor, { orExisting: true });
    return new TenantScope(tenant.id);
  }
}
