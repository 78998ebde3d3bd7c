import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DeliveryModule } from '../../pipeline/delivery.module.js';
import { EventTypesModule } from '../../resources/event-types/event-types.module.js';
import { VaultModule } from '../../resources/secrets/vault.module.js';
import { Checks } from '../../resources/subscriptions/checks.js';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { TenantsModule } from '../../resources/tenants/tenants.module.js';
import { DeliveryChangesController } from './delivery-changes.controller.js';
import { DeliveryChanges } from './delivery-changes.js';
import { ReplayChore } from './replay-chore.js';
import { Replay } from './replay.entity.js';
import { ReplaysController } from './replays.controller.js';
import { Replays } from './replays.js';
import { StatusChanges } from './status-changes.js';
import { StatusController } from './status.controller.js';
import { TestDeliveriesController } from './test-deliveries.controller.js';
import { TestDeliveries } from './test-deliveries.js';
import { TrialEndpoints } from './trial-endpoints.js';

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
