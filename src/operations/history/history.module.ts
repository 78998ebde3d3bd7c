import { Module } from '@nestjs/common';
import { AuthModule } from '../../resources/auth/auth.module.js';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { AttemptHistory } from './attempt-history.js';
import { DeliveryHistoryController } from './delivery-history.controller.js';
import { DeliveryHistory } from './delivery-history.js';
import { EventHistoryController } from './event-history.controller.js';
import { EventHistory } from './event-history.js';
import { Expiry } from '../retention/expiry.js';
import { OldPartitions } from '../retention/old-partitions.js';
import { Purge } from '../retention/purge.js';
import { Retention } from '../retention/retention.js';
import { RollUp } from '../stats/roll-up.js';
import { StatsController } from '../stats/stats.controller.js';
import { Stats } from '../stats/stats.js';
import { StoredMetrics } from '../stats/stored-metrics.js';
import { StreamsController } from '../streams/streams.controller.js';
import { Streams } from '../streams/streams.js';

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
