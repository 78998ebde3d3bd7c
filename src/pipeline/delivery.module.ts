import { Module } from '@nestjs/common';
import { EventTypesModule } from '../resources/event-types/event-types.module.js';
import { SubscriptionsModule } from '../resources/subscriptions/subscriptions.module.js';
import { Courier } from './sending/courier.js';
import { Dispatch } from './lanes/dispatch.js';
import { HeldLanes } from './lanes/held-lanes.js';
import { LaneServices } from './lanes/lane-services.js';
import { Lease } from './lanes/lease.js';
import { Packer } from './sending/packer.js';
import { Payloads } from './sending/payloads.js';
import { Recorder } from './recording/recorder.js';
import { Sender } from './sending/sender.js';
import { Tidings } from './recording/tidings.js';

@Module({
  imports: [EventTypesModule, SubscriptionsModule],
  providers: [Courier, Dispatch, HeldLanes, LaneServices, Lease, Packer, Payloads, Recorder, Sender, Tidings],
  exports: [Dispatch, HeldLanes, Lease, Sender],
})
export class DeliveryModule {}
