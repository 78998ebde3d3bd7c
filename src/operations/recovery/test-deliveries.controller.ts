import { Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { attemptSchema, type AttemptView } from '../history/attempt-view.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.js';
import { JsonBody } from '../../infrastructure/http/input.js';
import { Operation } from '../../infrastructure/http/operation.js';
import { RAW_KEYS } from '../../resources/subscriptions/schemas.js';
import { TestDeliveries } from './test-deliveries.js';
import {
  type SettingsTest,
  type SettingsTestResult,
  settingsTestResultSchema,
  settingsTestSchema,
  type TestRequest,
  testRequestSchema,
} from './test-schemas.js';

@ApiTags('Subscriptions')
@Controller('v1/tenants/:tenant/subscriptions')
export class TestDeliveriesController {
  constructor(private readonly tests: TestDeliveries) {}

  @Post(':id/test')
  @Operation({
    id: 'testSubscription',
    summary: 'Send a test event',
    description: 'It goes out at once, in any status, and never counts against the endpoint.',
    access: 'manage',
    returns: attemptSchema,
  })
  saved(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @JsonBody(testRequestSchema) input: TestRequest,
    @Caller() caller: Principal,
  ): Promise<AttemptView> {
    return this.tests.toSaved(tenant, id, input, caller);
  }

  @Post('test')
  @Operation({
    id: 'testSubscriptionSettings',
    summary: 'Send a test event with unsaved settings',
    access: 'manage',
    returns: settingsTestResultSchema,
  })
  unsaved(
    @InTenant() tenant: TenantScope,
    @JsonBody(settingsTestSchema, RAW_KEYS) input: SettingsTest,
    @Caller() caller: Principal,
  ): Promise<SettingsTestResult> {
    return this.tests.toUnsaved(tenant, input, caller);
  }
}
