import { Module } from '@nestjs/common';
import { EmailClaimsService } from './email-claims.service.js';
import { EmailJob } from './email.job.js';
import { Mailer } from './mailer.service.js';
import { NotificationsController } from './notifications.controller.js';
import { NotificationsService } from './notifications.service.js';

@Module({
  controllers: [NotificationsController],
  providers: [NotificationsService, Mailer, EmailClaimsService, EmailJob],
})
export class NotificationsModule {}
