import { Delete, Get, Patch, Post, Put, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { TenantResolver } from '../../resources/tenants/tenant-resolver.service.js';
import { TenantsService } from '../../resources/tenants/tenants.service.js';
import { queryFlag, SvixQuery } from '../http/input.js';
import { type List, type ListQuery, listQuerySchema } from '../http/list.js';
import { SvixController, SvixRoute } from '../http/route.decorator.js';
import {
  type Application,
  type ApplicationIn,
  applicationInSchema,
  type ApplicationPatch,
  applicationPatchSchema,
  changedSettings,
  replacedSettings,
  showApplication,
} from './application.js';
import { ApplicationsService } from './applications.service.js';

const createQuerySchema = z.object({ get_if_exists: queryFlag(false) });

@SvixController('app')
export class ApplicationsController {
  constructor(
    private readonly applications: ApplicationsService,
    private readonly tenants: TenantsService,
    private readonly resolver: TenantResolver,
  ) {}

  @Get()
  @SvixRoute('app')
  list(@SvixQuery(listQuerySchema) query: ListQuery): Promise<List<Application>> {
    return this.applications.list(query);
  }

  @Post()
  @SvixRoute('app', { status: 201 })
  async create(
    @JsonBody(applicationInSchema) input: ApplicationIn,
    @SvixQuery(createQuerySchema) { get_if_exists: orExisting }: z.output<typeof createQuerySchema>,
    @Caller() { actor }: Principal,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Application> {
    const { tenant, created } = await this.tenants.create(replacedSettings(input), actor, { orExisting });
    if (!created) reply.status(200);
    return showApplication(tenant);
  }

  @Get(':tenant')
  @SvixRoute('read')
  async get(@InTenant() tenant: TenantScope): Promise<Application> {
    return showApplication(await this.tenants.get(tenant));
  }

  @Put(':tenant')
  @SvixRoute('app', { findsTenantItself: true })
  async put(
    @InTenant() { id }: TenantScope,
    @JsonBody(applicationInSchema) input: ApplicationIn,
    @Caller() caller: Principal,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Application> {
    const settings = replacedSettings(input);
    const existing = await this.resolver.resolve(id, caller);
    if (existing) return showApplication(await this.tenants.update(existing, settings, caller.actor));
    const { tenant } = await this.tenants.create(settings, caller.actor);
    reply.status(201);
    return showApplication(tenant);
  }

  @Patch(':tenant')
  @SvixRoute('app')
  async patch(
    @InTenant() tenant: TenantScope,
    @JsonBody(applicationPatchSchema) patch: ApplicationPatch,
    @Caller() { actor }: Principal,
  ): Promise<Application> {
    return showApplication(await this.tenants.update(tenant, changedSettings(patch), actor));
  }

  @Delete(':tenant')
  @SvixRoute('admin', { status: 204 })
  delete(@InTenant() tenant: TenantScope, @Caller() { actor }: Principal): Promise<void> {
    return this.tenants.delete(tenant, actor);
  }
}
