import { Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { RAW_KEYS } from '../subscriptions/subscriptions.schemas.js';
import {
  policySchema,
  policySettingsSchema,
  type PolicyView,
  type SubscriptionPolicy,
} from './subscription-policy.schemas.js';
import { SubscriptionPolicyService } from './subscription-policy.service.js';

@ApiTags('Subscriptions')
@Controller('v1/subscription-policy')
export class SubscriptionPolicyController {
  constructor(private readonly policy: SubscriptionPolicyService) {}

  @Get()
  @Operation({
    id: 'getSubscriptionPolicy',
    summary: 'Read the defaults and limits for subscriptions',
    access: 'read',
    returns: policySchema,
  })
  read(): Promise<PolicyView> {
    return this.policy.read();
  }

  @Put()
  @Operation({
    id: 'putSubscriptionPolicy',
    summary: 'Replace the defaults and limits for subscriptions',
    description:
      'A manager who goes past the policy gets 422 `not_allowed`. Existing subscriptions are left as they are.',
    access: 'admin',
    returns: policySchema,
  })
  replace(
    @JsonBody(policySettingsSchema, RAW_KEYS) input: SubscriptionPolicy,
    @Caller() caller: Principal,
  ): Promise<PolicyView> {
    return this.policy.replace(input, caller);
  }
}
