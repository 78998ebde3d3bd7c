import { Module } from '@nestjs/common';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { AttemptHistoryService } from './attempt-history.service.js';
import { DeliveryHistoryController } from './delivery-history.controller.js';
import { DeliveryHistoryService } from './delivery-history.service.js';
import { EventHistoryController } from './event-history.controller.js';
import { EventHistoryService } from './event-history.service.js';

@Module({
  imports: [SubscriptionsModule],
  controllers: [EventHistoryController, DeliveryHistoryController],
  providers: [EventHistoryService, DeliveryHistoryService, AttemptHistoryService],
  exports: [EventHistoryService, AttemptHistoryService],
})
export class HistoryModule {}
