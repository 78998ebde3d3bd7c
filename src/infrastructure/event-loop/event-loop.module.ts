import { Global, Module } from '@nestjs/common';
import { EventLoopSlices } from './event-loop-slices.service.js';

@Global()
@Module({ providers: [EventLoopSlices], exports: [EventLoopSlices] })
export class EventLoopModule {}
