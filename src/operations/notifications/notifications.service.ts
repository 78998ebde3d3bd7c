import { Injectable } from '@nestjs/common';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, pageById, toPage } from '../../infrastructure/http/page.js';
import { Notice } from '../../resources/journal/notice.entity.js';
import { type NotificationQuery, type NotificationView, presentNotice } from './notifications.schemas.js';

@Injectable()
export class NotificationsService {
  constructor(private readonly database: Database) {}

  async list(
    scope: TenantScope | 'all-tenants',
    { limit, cursor, order, ...filters }: NotificationQuery,
    caller: Principal,
  ): Promise<Page<NotificationView>> {
    const { manager } = this.database;
    const query = { limit, cursor, order };
    const options = pageById(query, filters);
    const notices = await (scope === 'all-tenants'
      ? manager.find(Notice, options)
      : scope.find(manager, Notice, options));
    const present = (notice: Notice): NotificationView => presentNotice(notice, caller);
    return toPage(notices, query, ({ id }) => id, present);
  }
}
