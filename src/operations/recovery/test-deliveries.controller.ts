import { Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { RAW_KEYS } from '../../resources/subscriptions/subscriptions.schemas.js';
import { attemptSchema, type AttemptView } from '../history/attempt-view.js';
import {
  type SettingsTest,
  type SettingsTestResult,
  settingsTestResultSchema,
  settingsTestSchema,
  type TestRequest,
  testRequestSchema,
} from './test-deliveries.schemas.js';
import { TestDeliveriesService } from './test-deliveries.service.js';

@ApiTags('Subscriptions')
@Controller('v1/tenants/:tenant/subscriptions')
export class TestDeliveriesController {
  constructor(private readonly tests: TestDeliveriesService) {}

  @Post(':id/test')
  @Operation({
    id: 'testSubscription',
    summary: 'Send a test event',
    description:
      'It goes out at once, in any status, with the header `hooklane-test: true`, and never counts against the endpoint.',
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
