import { Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { type QueuedRetries, queuedRetriesSchema } from './recovery.schemas.js';
import { RetryNowService } from './retry-now.service.js';

@ApiTags('Recovery')
@Controller('v1/tenants/:tenant/subscriptions/:id')
export class RetryNowController {
  constructor(private readonly retries: RetryNowService) {}

  @Post('retry-now')
  @Operation({
    id: 'retrySubscriptionNow',
    summary: 'Retry every waiting delivery now',
    description:
      'Each delivery that waits for a retry gets an extra attempt, though not before a `Retry-After` has ended. ' +
      'Scheduled events keep their time.',
    access: 'manage',
    status: 202,
    returns: queuedRetriesSchema,
  })
  retryNow(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Caller() caller: Principal,
  ): Promise<QueuedRetries> {
    return this.retries.retryNow(tenant, id, caller);
  }
}
