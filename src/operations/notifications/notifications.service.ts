import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { Notice } from '../../resources/journal/notice.entity.js';
import { type NotificationQuery, type NotificationView, presentNotice } from './notifications.schemas.js';

@Injectable()
export class NotificationsService {
  constructor(private readonly database: Database) {}

  async list(
    scope: TenantScope | 'all-tenants',
    { limit, cursor, ...filters }: NotificationQuery,
    caller: Principal,
  ): Promise<Page<NotificationView>> {
    const { manager } = this.database;
    const options = {
      where: { ...filters, ...(cursor !== undefined && { id: LessThan(cursor) }) },
      order: { id: 'DESC' as const },
      take: limit + 1,
    };
    const notices = await (scope === 'all-tenants'
      ? manager.find(Notice, options)
      : scope.find(manager, Notice, options));
    const present = (notice: Notice): NotificationView => presentNotice(notice, caller);
    return toPage(notices, limit, ({ id }) => id, present);
  }
}
