import { Module } from '@nestjs/common';
import { EventTypesModule } from '../event-types/event-types.module.js';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module.js';
import { Courier } from './courier.js';
import { Dispatch } from './dispatch.js';
import { HeldLanes } from './held-lanes.js';
import { LaneServices } from './lane-services.js';
import { Lease } from './lease.js';
import { Packer } from './packer.js';
import { Payloads } from './payloads.js';
import { Recorder } from './recorder.js';
import { Sender } from './sender.js';
import { Tidings } from './tidings.js';

@Module({
  imports: [EventTypesModule, SubscriptionsModule],
  providers: [Courier, Dispatch, HeldLanes, LaneServices, Lease, Packer, Payloads, Recorder, Sender, Tidings],
  exports: [Dispatch, HeldLanes, Lease, Sender],
})
export class DeliveryModule {}
