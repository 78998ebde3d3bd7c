import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { TenantsModule } from '../tenants/tenants.module.js';
import { AccessGuard } from './access.guard.js';
import { ApiKey } from './api-key.entity.js';
import { AuditLogService } from './audit-log.service.js';
import { AuditController } from './audit.controller.js';
import { AuthenticationService } from './authentication.service.js';
import { KeysController } from './keys.controller.js';
import { KeysService } from './keys.service.js';
import { LinkExpiryService } from './link-expiry.service.js';

@Module({
  imports: [TypeOrmModule.forFeature([ApiKey]), TenantsModule],
  controllers: [KeysController, AuditController],
  providers: [
    AuthenticationService,
    KeysService,
    LinkExpiryService,
    AuditLogService,
    { provide: APP_GUARD, useClass: AccessGuard },
  ],
  exports: [AuthenticationService, KeysService, LinkExpiryService],
})
export class AuthModule {}
