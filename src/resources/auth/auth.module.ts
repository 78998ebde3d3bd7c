import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AccessGuard } from './access.guard.js';
import { ApiKey } from './api-key.entity.js';
import { AuditLog } from './audit-log.service.js';
import { AuditController } from './audit.controller.js';
import { Credentials } from './authentication.service.js';
import { KeysController } from './keys.controller.js';
import { Keys } from './keys.service.js';

@Module({
  imports: [TypeOrmModule.forFeature([ApiKey])],
  controllers: [KeysController, AuditController],
  providers: [Credentials, Keys, AuditLog, { provide: APP_GUARD, useClass: AccessGuard }],
  exports: [Credentials],
})
export class AuthModule {}
