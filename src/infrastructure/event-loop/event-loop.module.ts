import { Global, Module } from '@nestjs/common';
import { EventLoopSlices } from './event-loop-slices.service.js';
import { FilterThread } from './filter-thread.service.js';

@Global()
@Module({ providers: [EventLoopSlices, FilterThread], exports: [EventLoopSlices, FilterThread] })
export class EventLoopModule {}
