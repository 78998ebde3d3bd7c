import { Module } from '@nestjs/common';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { DatabaseGauges } from './database-gauges.service.js';
import { RollUpJob } from './roll-up.job.js';
import { StatsController } from './stats.controller.js';
import { StatsService } from './stats.service.js';

@Module({
  imports: [SubscriptionsModule],
  controllers: [StatsController],
  providers: [StatsService, RollUpJob, DatabaseGauges],
  exports: [StatsService],
})
export class StatsModule {}
