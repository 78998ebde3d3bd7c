import { Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody, QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import {
  DRY_RUN_RAW_KEYS,
  DryRunService,
  type DryRunInput,
  type DryRunResult,
  dryRunResultSchema,
  dryRunSchema,
} from './dry-run.service.js';
import { SubscriptionEditor } from './subscription-editor.service.js';
import {
  type HeaderValues,
  headerValuesSchema,
  type SavedSubscription,
  savedSubscriptionSchema,
  subscriptionPageSchema,
  subscriptionSchema,
  type SubscriptionView,
} from './subscription-view.js';
import {
  type NewSubscription,
  newSubscriptionSchema,
  RAW_KEYS,
  type SubscriptionChange,
  subscriptionChangeSchema,
  type SubscriptionQuery,
  subscriptionQuerySchema,
} from './subscriptions.schemas.js';
import { SubscriptionsService } from './subscriptions.service.js';

@ApiTags('Subscriptions')
@Controller('v1')
export class SubscriptionsController {
  constructor(
    private readonly subscriptions: SubscriptionsService,
    private readonly editor: SubscriptionEditor,
    private readonly dryRun: DryRunService,
  ) {}

  @Post('tenants/:tenant/subscriptions')
  @Operation({
    id: 'createSubscription',
    summary: 'Create a subscription',
    access: 'manage',
    status: 201,
    returns: savedSubscriptionSchema,
  })
  create(
    @InTenant() tenant: TenantScope,
    @JsonBody(newSubscriptionSchema, RAW_KEYS) input: NewSubscription,
    @Caller() caller: Principal,
  ): Promise<SavedSubscription> {
    return this.editor.create(tenant, input, caller);
  }

  @Get('tenants/:tenant/subscriptions')
  @Operation({
    id: 'listSubscriptions',
    summary: "List a tenant's subscriptions",
    access: 'read',
    returns: subscriptionPageSchema,
  })
  list(
    @InTenant() tenant: TenantScope,
    @QueryString(subscriptionQuerySchema) query: SubscriptionQuery,
    @Caller() caller: Principal,
  ): Promise<Page<SubscriptionView>> {
    return this.subscriptions.list(tenant, query, caller);
  }

  @Get('subscriptions')
  @Operation({
    id: 'listAllSubscriptions',
    summary: 'List the subscriptions of all tenants',
    access: 'admin',
    returns: subscriptionPageSchema,
  })
  listAll(
    @QueryString(subscriptionQuerySchema) query: SubscriptionQuery,
    @Caller() caller: Principal,
  ): Promise<Page<SubscriptionView>> {
    return this.subscriptions.listAcrossTenants(query, caller);
  }

  @Get('tenants/:tenant/subscriptions/:id')
  @Operation({ id: 'getSubscription', summary: 'Read a subscription', access: 'read', returns: subscriptionSchema })
  read(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Caller() caller: Principal,
  ): Promise<SubscriptionView> {
    return this.subscriptions.read(tenant, id, caller);
  }

  @Get('tenants/:tenant/subscriptions/:id/headers')
  @Operation({
    id: 'getSubscriptionHeaders',
    summary: "Read the values of a subscription's readable headers",
    access: 'manage',
    returns: headerValuesSchema,
  })
  headers(@InTenant() tenant: TenantScope, @Param('id') id: string): Promise<HeaderValues> {
    return this.subscriptions.headers(tenant, id);
  }

  @Patch('tenants/:tenant/subscriptions/:id')
  @Operation({
    id: 'updateSubscription',
    summary: 'Change a subscription',
    access: 'manage',
    returns: savedSubscriptionSchema,
  })
  update(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @JsonBody(subscriptionChangeSchema, RAW_KEYS) change: SubscriptionChange,
    @Caller() caller: Principal,
  ): Promise<SavedSubscription> {
    return this.editor.update(tenant, id, change, caller);
  }

  @Delete('tenants/:tenant/subscriptions/:id')
  @Operation({
    id: 'deleteSubscription',
    summary: 'Delete a subscription, with its deliveries and attempts',
    access: 'manage',
    status: 204,
  })
  delete(@InTenant() tenant: TenantScope, @Param('id') id: string, @Caller() caller: Principal): Promise<void> {
    return this.editor.delete(tenant, id, caller);
  }

  @Post('tenants/:tenant/subscriptions/dry-run')
  @Operation({
    id: 'dryRunSubscription',
    summary: 'Show what filters and a transform would do with an event',
    access: 'manage',
    returns: dryRunResultSchema,
    // It changes nothing, and its answer holds the caller's data.
    idempotency: false,
  })
  tryOut(
    @InTenant() tenant: TenantScope,
    @JsonBody(dryRunSchema, DRY_RUN_RAW_KEYS) input: DryRunInput,
    @Caller() caller: Principal,
  ): Promise<DryRunResult> {
    return this.dryRun.run(tenant, input, caller);
  }
}
