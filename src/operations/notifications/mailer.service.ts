import { Inject, Injectable } from '@nestjs/common';
import type { NodemailerError } from 'nodemailer';
import { formatDuration, seconds } from '../../core/time/duration.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import type { Email } from './compose-email.js';
import type { SmtpResult } from './email-status.js';
import { smtpFailure } from './smtp-failure.js';

export interface EmailRecipients {
  owners: string[];
  /** In the envelope only, so that a tenant does not learn their addresses. */
  admins: string[];
}

/** For the whole exchange with the mail server. */
export const SEND_DEADLINE = seconds(60);
const TOO_SLOW = `The mail server took over ${formatDuration(SEND_DEADLINE)}.`;

// nodemailer would wait two minutes for a server that is away, and hold one of the few slots for background jobs meanwhile.
const CONNECT_DEADLINE = seconds(10);

/** Hands emails to the operator's SMTP server. */
@Injectable()
export class Mailer {
  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  get isSetUp(): boolean {
    return this.settings.smtpUrl !== undefined;
  }

  /** Never rejects. */
  async send(
    noticeId: string,
    { senderName, logo, ...content }: Email,
    { owners, admins }: EmailRecipients,
    stopping: AbortSignal,
  ): Promise<SmtpResult> {
    const { smtpUrl: url, mailFrom: from = '' } = this.settings;
    const deadline = AbortSignal.timeout(SEND_DEADLINE);
    let loggedIn = false;
    try {
      // Loaded on first use, since most processes never send an email.
      const { createTransport } = await import('nodemailer');
      const transport = createTransport({ url, connectionTimeout: CONNECT_DEADLINE });
      // nodemailer starts to read the message once the greeting, TLS and any login are behind it.
      transport.use('stream', ({ message }, done) => {
        message.processFunc((stream) => {
          loggedIn = true;
          return stream;
        });
        done();
      });
      const { accepted, rejectedErrors = [] } = await transport.sendMail({
        ...content,
        from: senderName === undefined ? from : { name: senderName, address: /<(.+)>$/.exec(from)?.[1] ?? from },
        attachments: logo && [
          {
            cid: logo.id,
            content: logo.bytes,
            contentType: logo.mediaType,
            filename: logo.mediaType.replace('image/', 'logo.'),
          },
        ],
        to: owners.map((address) => ({ name: '', address })),
        bcc: admins.map((address) => ({ name: '', address })),
        // The same on every attempt, so that a mailbox can discard a copy that a crash has caused.
        messageId: `<${noticeId}@${/@([\w.-]+)>?$/.exec(from)?.[1] ?? 'hooklane.invalid'}>`,
        headers: { 'Auto-Submitted': 'auto-generated' },
        signal: AbortSignal.any([stopping, deadline]),
      });
      const rejected = new Set(rejectedErrors.map(({ recipient }) => recipient?.toLowerCase()));
      return {
        accepted: accepted.length > 0 ? [...owners, ...admins].filter((to) => !rejected.has(to.toLowerCase())) : [],
        failure: smtpFailure(rejectedErrors, loggedIn),
      };
    } catch (thrown) {
      const error: NodemailerError = deadline.aborted ? new Error(TOO_SLOW) : (thrown as NodemailerError);
      return { accepted: [], failure: smtpFailure(error.rejectedErrors ?? [error], loggedIn) };
    }
  }
}
