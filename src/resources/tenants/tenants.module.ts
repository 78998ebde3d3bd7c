import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { RateLimitsService } from './rate-limits.service.js';
import { TenantResolver } from './tenant-resolver.service.js';
import { Tenant } from './tenant.entity.js';
import { TenantsController } from './tenants.controller.js';
import { TenantsService } from './tenants.service.js';

@Module({
  imports: [TypeOrmModule.forFeature([Tenant])],
  controllers: [TenantsController],
  providers: [TenantsService, TenantResolver, RateLimitsService],
  exports: [TenantsService, TenantResolver, RateLimitsService],
})
export class TenantsModule {}
