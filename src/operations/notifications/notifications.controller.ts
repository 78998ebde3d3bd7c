import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import {
  notificationPageSchema,
  type NotificationQuery,
  notificationQuerySchema,
  type NotificationView,
} from './notifications.schemas.js';
import { NotificationsService } from './notifications.service.js';

@ApiTags('Notifications')
@Controller('v1')
export class NotificationsController {
  constructor(private readonly notifications: NotificationsService) {}

  @Get('tenants/:tenant/notifications')
  @Operation({
    id: 'listNotifications',
    summary: "List a tenant's notices, and whether their email went out",
    access: 'read',
    returns: notificationPageSchema,
  })
  list(
    @InTenant() tenant: TenantScope,
    @QueryString(notificationQuerySchema) query: NotificationQuery,
    @Caller() caller: Principal,
  ): Promise<Page<NotificationView>> {
    return this.notifications.list(tenant, query, caller);
  }

  @Get('notifications')
  @Operation({
    id: 'listAllNotifications',
    summary: 'List the notices of all tenants',
    access: 'admin',
    returns: notificationPageSchema,
  })
  listAll(
    @QueryString(notificationQuerySchema) query: NotificationQuery,
    @Caller() caller: Principal,
  ): Promise<Page<NotificationView>> {
    return this.notifications.list('all-tenants', query, caller);
  }
}
