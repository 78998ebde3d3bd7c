import { Controller, Delete, Get, Post, Put, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody, QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import {
  type NewTenant,
  newTenantSchema,
  RAW_KEYS,
  tenantPageSchema,
  type TenantQuery,
  tenantQuerySchema,
  tenantSchema,
  type TenantSettings,
  tenantSettingsSchema,
  type TenantView,
} from './tenants.schemas.js';
import { TenantsService } from './tenants.service.js';

@ApiTags('Tenants')
@Controller('v1/tenants')
export class TenantsController {
  constructor(private readonly tenants: TenantsService) {}

  @Get()
  @Operation({ id: 'listTenants', summary: 'List tenants', access: 'app', returns: tenantPageSchema })
  list(@QueryString(tenantQuerySchema) query: TenantQuery): Promise<Page<TenantView>> {
    return this.tenants.list(query);
  }

  @Post()
  @Operation({ id: 'createTenant', summary: 'Create a tenant', access: 'app', status: 201, returns: tenantSchema })
  async create(
    @JsonBody(newTenantSchema, RAW_KEYS) input: NewTenant,
    @Caller() caller: Principal,
  ): Promise<TenantView> {
    return (await this.tenants.create(input, caller.actor)).tenant;
  }

  @Put(':tenant')
  @Operation({
    id: 'putTenant',
    summary: 'Create or update a tenant',
    access: 'app',
    returns: tenantSchema,
    findsTenantItself: true,
  })
  @ApiCreatedResponse({ description: 'Created', standardSchema: tenantSchema })
  async put(
    @InTenant() scope: TenantScope,
    @JsonBody(tenantSettingsSchema, RAW_KEYS) input: TenantSettings,
    @Caller() caller: Principal,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<TenantView> {
    const { tenant, created } = await this.tenants.put(scope, input, caller.actor);
    if (created) reply.status(201);
    return tenant;
  }

  @Get(':tenant')
  @Operation({ id: 'getTenant', summary: 'Get a tenant', access: 'read', returns: tenantSchema })
  get(@InTenant() tenant: TenantScope): Promise<TenantView> {
    return this.tenants.get(tenant);
  }

  @Delete(':tenant')
  @Operation({
    id: 'deleteTenant',
    summary: 'Delete a tenant and all its data',
    description: 'Its keys, links and subscriptions stop at once. `default` cannot be deleted.',
    access: 'admin',
    status: 204,
  })
  delete(@InTenant() tenant: TenantScope, @Caller() caller: Principal): Promise<void> {
    return this.tenants.delete(tenant, caller.actor);
  }
}
