import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DeliveryModule } from '../../pipeline/delivery.module.js';
import { IntakeModule } from '../../pipeline/intake/intake.module.js';
import { EventTypesModule } from '../../resources/event-types/event-types.module.js';
import { VaultModule } from '../../resources/secrets/vault.module.js';
import { SettingsValidator } from '../../resources/subscriptions/settings-validator.service.js';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { TenantsModule } from '../../resources/tenants/tenants.module.js';
import { AllReplaysController } from './all-replays.controller.js';
import { CatchUpJob } from './catch-up.job.js';
import { DeliveryChangesController } from './delivery-changes.controller.js';
import { DeliveryChangesService } from './delivery-changes.service.js';
import { Replay } from './replay.entity.js';
import { ReplayJob } from './replay.job.js';
import { ReplaysController } from './replays.controller.js';
import { ReplaysService } from './replays.service.js';
import { RetryNowController } from './retry-now.controller.js';
import { RetryNowService } from './retry-now.service.js';
import { StatusChangesService } from './status-changes.service.js';
import { StatusController } from './status.controller.js';
import { TestDeliveriesController } from './test-deliveries.controller.js';
import { TestDeliveriesService } from './test-deliveries.service.js';
import { UnsavedEndpointsService } from './unsaved-endpoints.service.js';

@Module({
  imports: [
    TypeOrmModule.forFeature([Replay]),
    SubscriptionsModule,
    TenantsModule,
    EventTypesModule,
    VaultModule,
    DeliveryModule,
    IntakeModule,
  ],
  controllers: [
    StatusController,
    DeliveryChangesController,
    RetryNowController,
    ReplaysController,
    AllReplaysController,
    TestDeliveriesController,
  ],
  providers: [
    StatusChangesService,
    DeliveryChangesService,
    RetryNowService,
    CatchUpJob,
    ReplaysService,
    ReplayJob,
    TestDeliveriesService,
    UnsavedEndpointsService,
    SettingsValidator,
  ],
  exports: [StatusChangesService, DeliveryChangesService, RetryNowService, ReplaysService],
})
export class RecoveryModule {}
