import { z } from 'zod';
import type { Principal } from '../../infrastructure/http/access.js';
import { pageFields, pageSchema } from '../../infrastructure/http/page.js';
import { type Notice, NOTICE_KINDS } from '../../resources/journal/notice.entity.js';
import { EMAIL_STATUSES, type EmailStatus } from './email-status.js';

const emailSchema = z.object({
  status: z
    .enum(EMAIL_STATUSES)
    .describe('`damped`: left out because the endpoint flaps. `obsolete`: the subscription was deleted first.'),
  recipients: z.array(z.string()).describe("Whom the mail server accepted it for. Only admins see admins' addresses."),
  attempts: z.int(),
  error: z.string().nullable().describe("The mail server's last complaint. Only admins see it."),
  nextAttemptAt: z.iso.datetime().nullable(),
  sentAt: z.iso.datetime().nullable(),
});

const notificationSchema = z
  .object({
    id: z.string(),
    tenantId: z.string(),
    subscriptionId: z.string(),
    kind: z.enum(NOTICE_KINDS),
    name: z.string().nullable().describe("The subscription's name at the time."),
    url: z.string().describe('Its URL at the time, with query values masked.'),
    reason: z.string().nullable().describe('Its `statusReason`.'),
    since: z.iso.datetime().nullable().describe('When the outage began.'),
    lastError: z.string().nullable(),
    stopsAt: z.iso.datetime().nullable().describe('When sending stops if the failures go on, for `failing`.'),
    expired: z.int().nullable().describe('How many deliveries expired, for that kind.'),
    createdAt: z.iso.datetime(),
    email: emailSchema,
  })
  .meta({
    id: 'Notification',
    description: 'A notice about a subscription, and what became of its email.',
    examples: [
      {
        id: 'ntc_01mcs4v9qg000000x7k2m9d4ta',
        tenantId: 'acme',
        subscriptionId: 'sub_01mcs1b2hr000000e5n8w3c6pz',
        kind: 'failed',
        name: 'Orders',
        url: 'https://example.com/hooks',
        reason: 'gone',
        since: '2030-01-31T09:00:00.000Z',
        lastError: 'The endpoint answered 410.',
        stopsAt: null,
        expired: null,
        createdAt: '2030-01-31T09:00:00.000Z',
        email: {
          status: 'sent',
          recipients: ['ops@example.com'],
          attempts: 1,
          error: null,
          nextAttemptAt: null,
          sentAt: '2030-01-31T09:00:01.000Z',
        },
      },
    ],
  });

export type NotificationView = z.infer<typeof notificationSchema>;

export const notificationPageSchema = pageSchema('NotificationPage', notificationSchema);

export const notificationQuerySchema = z.strictObject({
  subscriptionId: z.string().optional().describe('Only those about this subscription.'),
  kind: z.enum(NOTICE_KINDS).optional().describe('Only those of this kind.'),
  emailStatus: z.enum(EMAIL_STATUSES).optional().describe('Only those whose email has this status.'),
  ...pageFields('ntc'),
});

export type NotificationQuery = z.infer<typeof notificationQuerySchema>;

export function presentNotice(notice: Notice, caller: Principal): NotificationView {
  const { id, tenantId, subscriptionId, kind } = notice;
  const { name, url, reason, since, lastError, stopsAt = null, expired = null } = notice.details;
  // An error can name the operator's mail server, or an admin.
  const isAdmin = caller.role === 'admin';
  const email = {
    status: notice.emailStatus as EmailStatus,
    recipients: [...notice.recipients, ...(isAdmin ? notice.adminRecipients : [])],
    attempts: notice.emailAttempts,
    error: isAdmin ? notice.emailError : null,
    nextAttemptAt: notice.emailDueAt?.toISOString() ?? null,
    sentAt: notice.sentAt?.toISOString() ?? null,
  };
  const createdAt = notice.createdAt.toISOString();
  return {
    id,
    tenantId,
    subscriptionId,
    kind,
    name,
    url,
    reason,
    since,
    lastError,
    stopsAt,
    expired,
    createdAt,
    email,
  };
}
