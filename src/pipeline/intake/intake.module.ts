import { Module } from '@nestjs/common';
import { DeliveryModule } from '../delivery.module.js';
import { EventTypesModule } from '../../resources/event-types/event-types.module.js';
import { TenantsModule } from '../../resources/tenants/tenants.module.js';
import { Admission } from './event-validator.service.js';
import { Committer } from './group-commit.service.js';
import { Intake } from './intake.service.js';
import { PublishController } from './publish.controller.js';
import { Routes } from './routing-table-cache.service.js';

@Module({
  imports: [DeliveryModule, EventTypesModule, TenantsModule],
  controllers: [PublishController],
  providers: [Admission, Committer, Intake, Routes],
  exports: [Admission, Routes],
})
export class EventsModule {}
