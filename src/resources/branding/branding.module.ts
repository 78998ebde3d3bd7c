import { Global, Module } from '@nestjs/common';
import { CustomerWording } from '../../infrastructure/http/customer-wording.js';
import { AuthModule } from '../auth/auth.module.js';
import { BrandingController } from './branding.controller.js';
import { BrandingService } from './branding.service.js';

@Global()
@Module({
  imports: [AuthModule],
  controllers: [BrandingController],
  providers: [BrandingService, { provide: CustomerWording, useExisting: BrandingService }],
  exports: [BrandingService, CustomerWording],
})
export class BrandingModule {}
