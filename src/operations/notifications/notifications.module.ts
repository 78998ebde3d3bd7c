import { Module } from '@nestjs/common';
import { EmailChore } from './email.job.js';
import { EmailClaims } from './email-claims.service.js';
import { Mailer } from './mailer.service.js';
import { NotificationsController } from './notifications.controller.js';
import { Notifications } from './notifications.service.js';

@Module({ controllers: [NotificationsController], providers: [Notifications, Mailer, EmailClaims, EmailChore] })
export class NotificationsModule {}
