import { Module } from '@nestjs/common';
import { EventTypesModule } from '../../resources/event-types/event-types.module.js';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { AttemptBodyService } from './attempt-body.service.js';
import { AttemptHistoryService } from './attempt-history.service.js';
import { DeliveryHistoryController } from './delivery-history.controller.js';
import { DeliveryHistoryService } from './delivery-history.service.js';
import { EventAttemptsController } from './event-attempts.controller.js';
import { EventAttemptsService } from './event-attempts.service.js';
import { EventHistoryController } from './event-history.controller.js';
import { EventHistoryService } from './event-history.service.js';
import { EventRoutingController } from './routing/event-routing.controller.js';
import { EventRoutingService } from './routing/event-routing.service.js';

const exported = [EventHistoryService, DeliveryHistoryService, AttemptHistoryService, EventAttemptsService];

@Module({
  imports: [SubscriptionsModule, EventTypesModule],
  controllers: [EventHistoryController, EventAttemptsController, EventRoutingController, DeliveryHistoryController],
  providers: [...exported, AttemptBodyService, EventRoutingService],
  exports: exported,
})
export class HistoryModule {}
