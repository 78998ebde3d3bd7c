import { Module } from '@nestjs/common';
import { AuthModule } from '../../resources/auth/auth.module.js';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { AttemptHistoryService } from './attempt-history.service.js';
import { DeliveryHistoryController } from './delivery-history.controller.js';
import { DeliveryHistoryService } from './delivery-history.service.js';
import { EventHistoryController } from './event-history.controller.js';
import { EventHistoryService } from './event-history.service.js';
import { DeliveryExpiryService } from '../retention/delivery-expiry.service.js';
import { PartitionDropper } from '../retention/partition-dropper.service.js';
import { PurgeJob } from '../retention/purge.job.js';
import { RetentionJob } from '../retention/retention.job.js';
import { RollUpJob } from '../stats/roll-up.job.js';
import { StatsController } from '../stats/stats.controller.js';
import { StatsService } from '../stats/stats.service.js';
import { DatabaseGauges } from '../stats/database-gauges.service.js';
import { StreamsController } from '../streams/streams.controller.js';
import { StreamsService } from '../streams/streams.service.js';

@Module({
  imports: [AuthModule, SubscriptionsModule],
  controllers: [EventHistoryController, DeliveryHistoryController, StatsController, StreamsController],
  providers: [
    ...[EventHistoryService, DeliveryHistoryService, AttemptHistoryService, StreamsService],
    ...[StatsService, RollUpJob, DatabaseGauges],
    ...[RetentionJob, DeliveryExpiryService, PartitionDropper, PurgeJob],
  ],
})
export class HistoryModule {}
