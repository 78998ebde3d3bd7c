import { Injectable } from '@nestjs/common';
import { isId } from '../../core/ids/id.js';
import { invalidField } from '../../core/problems/problem.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { pageById } from '../../infrastructure/database/page-by-id.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { Notice } from '../../resources/journal/notice.entity.js';
import { subscriptionIdOf } from '../../resources/subscriptions/subscription-names.js';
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
    const { subscriptionId: name } = filters;
    if (name !== undefined && scope !== 'all-tenants')
      filters.subscriptionId = await subscriptionIdOf(manager, scope, name);
    if (filters.subscriptionId !== undefined && !isId('sub', filters.subscriptionId)) {
      throw invalidField('subscriptionId', "must be a subscription's id, or within a tenant its alias");
    }
    const options = pageById(query, filters);
    const notices = await (scope === 'all-tenants'
      ? manager.find(Notice, options)
      : scope.find(manager, Notice, options));
    const present = (notice: Notice): NotificationView => presentNotice(notice, caller);
    return toPage(notices, query, ({ id }) => id, present);
  }
}
