import { Module } from '@nestjs/common';
import { EventTypesModule } from '../resources/event-types/event-types.module.js';
import { SubscriptionsModule } from '../resources/subscriptions/subscriptions.module.js';
import { HeldLanesService } from './lanes/held-lanes.service.js';
import { LaneDependencies } from './lanes/lane-context.service.js';
import { NewDeliveryDispatcher } from './lanes/new-delivery-dispatcher.service.js';
import { WorkerLease } from './lanes/worker-lease.service.js';
import { OutcomeRecorder } from './recording/outcome-recorder.service.js';
import { StatusNotifier } from './recording/endpoint-status-notifier.service.js';
import { AttemptRunner } from './sending/attempt-runner.service.js';
import { HttpSender } from './sending/sign-and-send.service.js';
import { PayloadCache } from './sending/payload-cache.service.js';
import { RequestBuilder } from './sending/request-builder.service.js';

@Module({
  imports: [EventTypesModule, SubscriptionsModule],
  providers: [
    AttemptRunner,
    NewDeliveryDispatcher,
    HeldLanesService,
    LaneDependencies,
    WorkerLease,
    RequestBuilder,
    PayloadCache,
    OutcomeRecorder,
    HttpSender,
    StatusNotifier,
  ],
  exports: [NewDeliveryDispatcher, HeldLanesService, WorkerLease, HttpSender],
})
export class DeliveryModule {}
