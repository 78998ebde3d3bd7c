import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventTypesModule } from '../event-types/event-types.module.js';
import { VaultModule } from '../secrets/vault.module.js';
import { CustomFormat } from './custom-format.entity.js';
import { FormatUsageService } from './format-usage.service.js';
import { FormatsController } from './formats.controller.js';
import { FormatsService } from './formats.service.js';
import { ReferenceController } from './reference.controller.js';
import { SampleRequestsService } from './sample-requests.service.js';
import { VisibleFormatsService } from './visible-formats.service.js';

@Module({
  imports: [TypeOrmModule.forFeature([CustomFormat]), VaultModule, EventTypesModule],
  controllers: [FormatsController, ReferenceController],
  providers: [FormatsService, FormatUsageService, SampleRequestsService, VisibleFormatsService],
})
export class CustomFormatsModule {}
