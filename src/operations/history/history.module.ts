import { Module } from '@nestjs/common';
import { AuthModule } from '../../resources/auth/auth.module.js';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { AttemptHistory } from './attempt-history.service.js';
import { DeliveryHistoryController } from './delivery-history.controller.js';
import { DeliveryHistory } from './delivery-history.service.js';
import { EventHistoryController } from './event-history.controller.js';
import { EventHistory } from './event-history.service.js';
import { Expiry } from '../retention/delivery-expiry.service.js';
import { OldPartitions } from '../retention/partition-dropper.service.js';
import { Purge } from '../retention/purge.job.js';
import { Retention } from '../retention/retention.job.js';
import { RollUp } from '../stats/roll-up.job.js';
import { StatsController } from '../stats/stats.controller.js';
import { Stats } from '../stats/stats.service.js';
import { StoredMetrics } from '../stats/database-gauges.service.js';
import { StreamsController } from '../streams/streams.controller.js';
import { Streams } from '../streams/streams.service.js';

@Module({
  imports: [AuthModule, SubscriptionsModule],
  controllers: [EventHistoryController, DeliveryHistoryController, StatsController, StreamsController],
  providers: [
    ...[EventHistory, DeliveryHistory, AttemptHistory, Streams],
    ...[Stats, RollUp, StoredMetrics],
    ...[Retention, Expiry, OldPartitions, Purge],
  ],
})
export class HistoryModule {}
