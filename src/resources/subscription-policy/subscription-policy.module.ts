import { Global, Module } from '@nestjs/common';
import { SubscriptionPolicyController } from './subscription-policy.controller.js';
import { SubscriptionPolicyService } from './subscription-policy.service.js';

@Global()
@Module({
  controllers: [SubscriptionPolicyController],
  providers: [SubscriptionPolicyService],
  exports: [SubscriptionPolicyService],
})
export class SubscriptionPolicyModule {}
