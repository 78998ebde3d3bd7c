import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module.js';
import { DeliveryChangesController } from './delivery-changes.controller.js';
import { DeliveryChanges } from './delivery-changes.js';
import { ReplayChore } from './replay-chore.js';
import { Replay } from './replay.entity.js';
import { ReplaysController } from './replays.controller.js';
import { Replays } from './replays.js';
import { StatusChanges } from './status-changes.js';
import { StatusController } from './status.controller.js';

@Module({
  imports: [TypeOrmModule.forFeature([Replay]), SubscriptionsModule],
  controllers: [StatusController, DeliveryChangesController, ReplaysController],
  providers: [StatusChanges, DeliveryChanges, Replays, ReplayChore],
})
export class RecoveryModule {}
