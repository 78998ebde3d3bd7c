import { Module } from '@nestjs/common';
import { EventTypesModule } from '../resources/event-types/event-types.module.js';
import { SubscriptionsModule } from '../resources/subscriptions/subscriptions.module.js';
import { Courier } from './sending/attempt-runner.service.js';
import { Dispatch } from './lanes/new-delivery-dispatcher.service.js';
import { HeldLanes } from './lanes/held-lanes.service.js';
import { LaneServices } from './lanes/lane-dependencies.service.js';
import { Lease } from './lanes/worker-lease.service.js';
import { Packer } from './sending/request-builder.service.js';
import { Payloads } from './sending/payload-cache.service.js';
import { Recorder } from './recording/outcome-recorder.service.js';
import { Sender } from './sending/http-sender.service.js';
import { Tidings } from './recording/status-notifier.service.js';

@Module({
  imports: [EventTypesModule, SubscriptionsModule],
  providers: [Courier, Dispatch, HeldLanes, LaneServices, Lease, Packer, Payloads, Recorder, Sender, Tidings],
  exports: [Dispatch, HeldLanes, Lease, Sender],
})
export class DeliveryModule {}
