import { Inject, Injectable } from '@nestjs/common';
import { type FindOptionsWhere, MoreThan, Not } from 'typeorm';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { storedEndOfOutage } from '../../pipeline/lanes/lane-state.js';
import { Notice } from '../../resources/journal/notice.entity.js';
import { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { Tenant } from '../../resources/tenants/tenant.entity.js';
import type { EmailStatus } from './email-status.js';
import { decideDamping, type NoticeHistory } from './flap-damping.js';
import { type EmailRecipients, Mailer, SEND_DEADLINE } from './mailer.service.js';

export interface EmailClaim {
  /** With this attempt counted. */
  notice: Notice;
  subscription: Subscription;
  tenant: Tenant;
  /** Those who do not have the email yet. */
  addressees: EmailRecipients;
}

// Longer than a send can take, so that a claim runs out only when its worker has died.
const CLAIM_TTL = 2 * SEND_DEADLINE;

/** Decides which email goes next, and gives it to one worker. A subscription's emails go in order, one at a time. */
@Injectable()
export class EmailClaimsService {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly database: Database,
    private readonly mailer: Mailer,
    private readonly clock: Clock,
  ) {}

  /** `settled` means that the oldest notice needed no email, and that there may be another behind it. */
  next(queued: Notice): Promise<EmailClaim | 'settled' | 'nothing-due'> {
    const { subscriptionId } = queued;
    return this.database.transaction(async (transaction) => {
      const { manager } = transaction;
      const notice = await manager.findOne(Notice, {
        where: inOrderWith(queued),
        order: { id: 'ASC' },
        lock: { mode: 'pessimistic_write' },
      });
      // One that has been tried is being sent, or backing off. One that is only held is judged again.
      const now = this.clock.now();
      if (!notice || (notice.emailAttempts > 0 && Number(notice.emailDueAt) > now)) return 'nothing-due';

      const settle = async (emailStatus: EmailStatus): Promise<'settled'> => {
        await manager.update(Notice, notice.id, { emailStatus, emailDueAt: null });
        return 'settled';
      };
      if (!this.mailer.isSetUp) return settle('no_smtp');
      const subscription = await manager.findOneBy(Subscription, { id: subscriptionId });
      const tenant = await manager.findOneBy(Tenant, { id: notice.tenantId });
      if (!subscription || !tenant) return settle('obsolete');
      const addressees = this.addresseesOf(notice, subscription.settings.notifyEmails ?? tenant.notifyEmails);
      if (addressees.owners.length + addressees.admins.length === 0) {
        return settle(notice.sentAt ? 'sent' : 'no_recipients');
      }

      const damping = decideDamping(await dampingFacts(transaction, notice, subscription), now);
      if (damping.kind === 'drop') return settle('damped');
      if (damping.kind === 'hold') {
        await manager.update(Notice, notice.id, { emailDueAt: new Date(damping.until) });
        return 'nothing-due';
      }
      const claim = { emailAttempts: notice.emailAttempts + 1, emailDueAt: new Date(now + CLAIM_TTL) };
      await manager.update(Notice, notice.id, claim);
      return { notice: Object.assign(notice, claim), subscription, tenant, addressees };
    });
  }

  /** Whether another email waits behind this one. */
  hasLater(notice: Notice): Promise<boolean> {
    return this.database.manager.existsBy(Notice, { ...inOrderWith(notice), id: MoreThan(notice.id) });
  }

  private addresseesOf({ kind, recipients, adminRecipients }: Notice, owners: string[]): EmailRecipients {
    const seen = new Set([...recipients, ...adminRecipients].map((address) => address.toLowerCase()));
    const unseen = (addresses: string[]): string[] =>
      addresses.filter((address) => !seen.has(address.toLowerCase()) && seen.add(address.toLowerCase()));
    return { owners: unseen(owners), admins: unseen(kind === 'failed' ? this.settings.notifyEmails : []) };
  }
}

// An expiry is no change of status, and does not wait behind a warning that is held.
function inOrderWith({ subscriptionId, kind }: Notice): FindOptionsWhere<Notice> {
  return { subscriptionId, emailStatus: 'pending', kind: kind === 'expired' ? kind : Not('expired' as const) };
}

async function dampingFacts(
  transaction: EntityTransaction,
  notice: Notice,
  { status }: Subscription,
): Promise<NoticeHistory> {
  const { manager } = transaction;
  const { id, subscriptionId, kind } = notice;
  // Read before the notices, so that a relapse that commits meanwhile is seen there.
  const outageEndsAt = await storedEndOfOutage(transaction, subscriptionId);
  const changes = { subscriptionId, kind: Not('expired' as const) };
  const sent = { ...changes, emailStatus: 'sent' };
  const next = await manager.findOne(Notice, { where: { ...changes, id: MoreThan(id) }, order: { id: 'ASC' } });
  const lastTold = await manager.findOne(Notice, { where: sent, order: { id: 'DESC' } });
  const lastWarning = await manager.findOne(Notice, { where: { ...sent, kind: 'failing' }, order: { id: 'DESC' } });
  return {
    kind,
    createdAt: notice.createdAt.getTime(),
    outdated: (kind === 'failing' && status !== kind) || next !== null,
    outageWentOn: next?.details.since === notice.details.since,
    lastTold: lastTold?.kind ?? null,
    lastWarning: lastWarning && {
      sentAt: Number(lastWarning.sentAt),
      sameOutage: lastWarning.details.since === notice.details.since,
    },
    outageEndsAt,
  };
}
