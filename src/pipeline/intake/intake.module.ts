import { Module } from '@nestjs/common';
import { EventTypesModule } from '../../resources/event-types/event-types.module.js';
import { TenantsModule } from '../../resources/tenants/tenants.module.js';
import { DeliveryModule } from '../delivery.module.js';
import { EventRouter } from './event-router.service.js';
import { EventValidator } from './event-validator.service.js';
import { GroupCommitter } from './group-commit.service.js';
import { IntakeService } from './intake.service.js';
import { LargePublishCommitter } from './large-publish-commit.service.js';
import { OutboxCommitter } from './outbox-commit.service.js';
import { OutboxTenants } from './outbox-tenants.service.js';
import { PublishController } from './publish.controller.js';
import { RoutingTableCache } from './routing-table-cache.service.js';

@Module({
  imports: [DeliveryModule, EventTypesModule, TenantsModule],
  controllers: [PublishController],
  providers: [
    EventRouter,
    EventValidator,
    GroupCommitter,
    LargePublishCommitter,
    OutboxCommitter,
    OutboxTenants,
    IntakeService,
    RoutingTableCache,
  ],
  exports: [EventRouter, EventValidator, IntakeService, OutboxCommitter, OutboxTenants, RoutingTableCache],
})
export class IntakeModule {}
