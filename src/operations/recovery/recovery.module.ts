import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DeliveryModule } from '../../pipeline/delivery.module.js';
import { EventTypesModule } from '../../resources/event-types/event-types.module.js';
import { VaultModule } from '../../resources/secrets/vault.module.js';
import { Checks } from '../../resources/subscriptions/settings-validator.service.js';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { TenantsModule } from '../../resources/tenants/tenants.module.js';
import { DeliveryChangesController } from './delivery-changes.controller.js';
import { DeliveryChanges } from './delivery-changes.service.js';
import { ReplayChore } from './replay.job.js';
import { Replay } from './replay.entity.js';
import { ReplaysController } from './replays.controller.js';
import { Replays } from './replays.service.js';
import { StatusChanges } from './status-changes.service.js';
import { StatusController } from './status.controller.js';
import { TestDeliveriesController } from './test-deliveries.controller.js';
import { TestDeliveries } from './test-deliveries.service.js';
import { TrialEndpoints } from './unsaved-endpoints.service.js';

@Module({
  imports: [
    TypeOrmModule.forFeature([Replay]),
    SubscriptionsModule,
    TenantsModule,
    EventTypesModule,
    VaultModule,
    DeliveryModule,
  ],
  controllers: [StatusController, DeliveryChangesController, ReplaysController, TestDeliveriesController],
  providers: [StatusChanges, DeliveryChanges, Replays, ReplayChore, TestDeliveries, TrialEndpoints, Checks],
})
export class RecoveryModule {}
