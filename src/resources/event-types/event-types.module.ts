import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CatalogCache } from './catalog-cache.service.js';
import { EventType } from './event-type.entity.js';
import { EventTypesController } from './event-types.controller.js';
import { EventTypesService } from './event-types.service.js';

@Module({
  imports: [TypeOrmModule.forFeature([EventType])],
  controllers: [EventTypesController],
  providers: [CatalogCache, EventTypesService],
  exports: [CatalogCache, EventTypesService],
})
export class EventTypesModule {}
