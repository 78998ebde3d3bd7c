import { Module } from '@nestjs/common';
import { EventTypesModule } from '../resources/event-types/event-types.module.js';
import { SubscriptionsModule } from '../resources/subscriptions/subscriptions.module.js';
import { HeldLanesService } from './lanes/held-lanes.service.js';
import { LaneContext } from './lanes/lane-context.service.js';
import { NewDeliveryDispatcher } from './lanes/new-delivery-dispatcher.service.js';
import { StrandedDeliveriesJob } from './lanes/stranded-deliveries.job.js';
import { WorkerLease } from './lanes/worker-lease.service.js';
import { EndpointStatusNotifier } from './recording/endpoint-status-notifier.service.js';
import { OutcomeRecorder } from './recording/outcome-recorder.service.js';
import { AttemptRunner } from './sending/attempt-runner.service.js';
import { PayloadCache } from './sending/payload-cache.service.js';
import { RequestBuilder } from './sending/request-builder.service.js';
import { SignAndSendService } from './sending/sign-and-send.service.js';

@Module({
  imports: [EventTypesModule, SubscriptionsModule],
  providers: [
    StrandedDeliveriesJob,
    AttemptRunner,
    NewDeliveryDispatcher,
    HeldLanesService,
    LaneContext,
    WorkerLease,
    RequestBuilder,
    PayloadCache,
    OutcomeRecorder,
    SignAndSendService,
    EndpointStatusNotifier,
  ],
  exports: [NewDeliveryDispatcher, HeldLanesService, WorkerLease, SignAndSendService],
})
export class DeliveryModule {}
