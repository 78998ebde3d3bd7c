import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Catalog } from './catalog-cache.service.js';
import { EventType } from './event-type.entity.js';
import { EventTypesController } from './event-types.controller.js';
import { EventTypes } from './event-types.service.js';

@Module({
  imports: [TypeOrmModule.forFeature([EventType])],
  controllers: [EventTypesController],
  providers: [Catalog, EventTypes],
  exports: [Catalog],
})
export class EventTypesModule {}
