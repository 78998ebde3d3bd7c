import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { timeOfId } from '../../core/ids/id.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { PublicUrl } from '../../infrastructure/http/public-url.js';
import { Log } from '../../infrastructure/observability/log.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { endpointPageUrl } from '../../resources/auth/portal-link-url.js';
import { BrandingService } from '../../resources/branding/branding.service.js';
import { EMAIL_JOB } from '../../resources/journal/journal.service.js';
import { Notice } from '../../resources/journal/notice.entity.js';
import { LOST_TO_OUTAGE } from '../recovery/backlog.js';
import { composeEmail, type EmailContent } from './compose-email.js';
import { type EmailClaim, EmailClaimsService } from './email-claims.service.js';
import { nextEmailStep, type SmtpResult } from './email-status.js';
import { Mailer } from './mailer.service.js';

interface Backlog {
  pending: number;
  revivable: number;
  /** Of the event that retention will take first. */
  oldestId: string | null;
}

const NO_BACKLOG: Backlog = { pending: 0, revivable: 0, oldestId: null };

/** Turns notices into email. No connection to the database is held while the mail server is spoken to. */
@Injectable()
export class EmailJob implements BackgroundJob, OnModuleInit {
  readonly name = EMAIL_JOB;
  // They mostly wait for the mail server.
  readonly slots = 8;
  /** Leaves out those that wait behind an older one which is being sent or is backing off. */
  readonly overdue = `
    SELECT id, tenant_id FROM hooklane.notices n
    WHERE email_status = 'pending' AND email_due_at <= hooklane.now() AND NOT EXISTS (
      SELECT FROM hooklane.notices
      WHERE subscription_id = n.subscription_id AND id < n.id AND email_status = 'pending' AND email_attempts > 0
        AND (kind = 'expired') = (n.kind = 'expired')
    )`;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly branding: BrandingService,
    private readonly database: Database,
    private readonly jobs: BackgroundJobsService,
    private readonly claims: EmailClaimsService,
    private readonly mailer: Mailer,
    private readonly publicUrl: PublicUrl,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    this.jobs.register(this);
  }

  /** Sends what is due for the notice's subscription, oldest first. */
  async run(id: string, stopping: AbortSignal): Promise<void> {
    const notice = await this.database.manager.findOneBy(Notice, { id, emailStatus: 'pending' });
    while (notice && !stopping.aborted) {
      const claim = await this.claims.next(notice);
      if (claim === 'nothing-due') return;
      if (claim === 'settled') continue;
      const email = composeEmail(await this.contentOf(claim));
      await this.record(claim, await this.mailer.send(claim.notice.id, email, claim.addressees, stopping));
    }
  }

  private async contentOf({ notice, subscription, tenant }: EmailClaim): Promise<EmailContent> {
    const { kind, tenantId, subscriptionId, details } = notice;
    const [{ oldestId, ...counts } = NO_BACKLOG] = await this.database.run<Backlog>(
      `SELECT waiting.count::int AS pending, lost.count::int AS revivable,
              CASE WHEN $3 THEN lost.min ELSE least(waiting.min, lost.min) END AS "oldestId"
       FROM (SELECT count(*), min(event_id) FROM hooklane.pending WHERE subscription_id = $1) waiting,
            (SELECT count(*), min(event_id) FROM ${LOST_TO_OUTAGE}) lost`,
      // A recovery has cleared the subscription's own record of the outage, and what is pending is on its way.
      [subscriptionId, subscription.outageStartedAt ?? details.since, kind === 'recovered'],
    );
    return {
      kind,
      tenantName: tenant.name ?? tenantId,
      subscriptionId,
      details,
      ...counts,
      keptUntil: oldestId && new Date(timeOfId(oldestId) + this.settings.retentionMs).toISOString(),
      branding: this.branding.current,
      link:
        this.branding.manageUrlFor({ tenant: tenantId, subscription: subscriptionId }) ??
        endpointPageUrl(this.publicUrl.value, tenantId, subscriptionId),
    };
  }

  private async record({ notice, addressees }: EmailClaim, result: SmtpResult): Promise<void> {
    const { id, emailAttempts } = notice;
    const { accepted, failure } = result;
    const sentAt = notice.sentAt ?? (accepted.length > 0 ? this.clock.date() : null);
    const next = nextEmailStep(result, {
      attempts: emailAttempts,
      reachedAnyone: sentAt !== null,
      holdsBackAnother: failure !== null && (await this.claims.hasLater(notice)),
    });
    const reached = (addresses: string[]): string[] => addresses.filter((address) => accepted.includes(address));
    // The count of attempts fences a worker whose claim has run out.
    await this.database.manager.update(
      Notice,
      { id, emailAttempts },
      {
        emailStatus: next.status,
        emailDueAt: next.status === 'pending' ? new Date(this.clock.now() + next.delayMs) : null,
        emailError: failure?.message ?? null,
        recipients: [...notice.recipients, ...reached(addressees.owners)],
        adminRecipients: [...notice.adminRecipients, ...reached(addressees.admins)],
        sentAt,
      },
    );
    if (!failure) this.log.info('Email sent', { noticeId: id });
    else if (next.status === 'pending') this.log.warnThrottled('Sending email', failure.message);
    else this.log.warn('The mail server refused an email', { noticeId: id, error: failure.message });
  }
}
