import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventTypesModule } from '../event-types/event-types.module.js';
import { VaultModule } from '../secrets/vault.module.js';
import { CustomFormat } from './custom-format.entity.js';
import { FormatUsers } from './format-users.js';
import { FormatsController } from './formats.controller.js';
import { Formats } from './formats.js';
import { ReferenceController } from './reference.controller.js';
import { Samples } from './samples.js';

@Module({
  imports: [TypeOrmModule.forFeature([CustomFormat]), VaultModule, EventTypesModule],
  controllers: [FormatsController, ReferenceController],
  providers: [Formats, FormatUsers, Samples],
})
export class CustomFormatsModule {}
