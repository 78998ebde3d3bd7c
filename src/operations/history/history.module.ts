import { Module } from '@nestjs/common';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { AttemptHistoryService } from './attempt-history.service.js';
import { DeliveryHistoryController } from './delivery-history.controller.js';
import { DeliveryHistoryService } from './delivery-history.service.js';
import { EventAttemptsController } from './event-attempts.controller.js';
import { EventAttemptsService } from './event-attempts.service.js';
import { EventHistoryController } from './event-history.controller.js';
import { EventHistoryService } from './event-history.service.js';

const exported = [EventHistoryService, DeliveryHistoryService, AttemptHistoryService, EventAttemptsService];

@Module({
  imports: [SubscriptionsModule],
  controllers: [EventHistoryController, EventAttemptsController, DeliveryHistoryController],
  providers: exported,
  exports: exported,
})
export class HistoryModule {}
