import { Module } from '@nestjs/common';
import { EmailChore } from './email-chore.js';
import { EmailClaims } from './email-claims.js';
import { Mailer } from './mailer.js';
import { NotificationsController } from './notifications.controller.js';
import { Notifications } from './notifications.js';

@Module({ controllers: [NotificationsController], providers: [Notifications, Mailer, EmailClaims, EmailChore] })
export class NotificationsModule {}
