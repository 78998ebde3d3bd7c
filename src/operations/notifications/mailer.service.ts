import { Inject, Injectable } from '@nestjs/common';
import type { NodemailerError } from 'nodemailer';
import { messageOf } from '../../core/problems/message-of.js';
import { formatDuration, seconds } from '../../core/time/duration.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import type { Email } from './compose-email.js';
import type { SmtpResult } from './email-status.js';

export interface EmailRecipients {
  owners: string[];
  /** In the envelope only, so that a tenant does not learn their addresses. */
  admins: string[];
}

/** For the whole exchange with the mail server. */
export const SEND_DEADLINE = seconds(60);
const TOO_SLOW = { kind: 'outage', message: `The mail server took over ${formatDuration(SEND_DEADLINE)}.` } as const;

// nodemailer would wait two minutes for a server that is away, and hold one of the few slots for background jobs meanwhile.
const CONNECT_DEADLINE = seconds(10);

// A reply can run to many lines, and the first ones name the cause.
const LONGEST_ERROR = 1000;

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
    email: Email,
    { owners, admins }: EmailRecipients,
    stopping: AbortSignal,
  ): Promise<SmtpResult> {
    const { smtpUrl: url, mailFrom: from = '' } = this.settings;
    const deadline = AbortSignal.timeout(SEND_DEADLINE);
    try {
      // Loaded on first use, since most processes never send an email.
      const { createTransport } = await import('nodemailer');
      const transport = createTransport({ url, connectionTimeout: CONNECT_DEADLINE });
      const { accepted, rejectedErrors = [] } = await transport.sendMail({
        ...email,
        from,
        to: owners.map((address) => ({ name: '', address })),
        bcc: admins.map((address) => ({ name: '', address })),
        // The same on every attempt, so that a mailbox can discard a copy that a crash has caused.
        messageId: `<${noticeId}@${/@([\w.-]+)>?$/.exec(from)?.[1] ?? 'hooklane.invalid'}>`,
        headers: { 'Auto-Submitted': 'auto-generated' },
        signal: AbortSignal.any([stopping, deadline]),
      });
      const rejected = new Set(rejectedErrors.map(({ recipient }) => recipient?.toLowerCase()));
      const worst = rejectedErrors.find(({ permanent }) => !permanent) ?? rejectedErrors[0];
      return {
        accepted: accepted.length > 0 ? [...owners, ...admins].filter((to) => !rejected.has(to.toLowerCase())) : [],
        failure: worst ? failureOf(worst) : null,
      };
    } catch (error) {
      return { accepted: [], failure: deadline.aborted ? TOO_SLOW : failureOf(error as NodemailerError) };
    }
  }
}

function failureOf(error: NodemailerError): SmtpResult['failure'] {
  const message = messageOf(error).replaceAll('\0', '').slice(0, LONGEST_ERROR);
  // A refused login or sender is the operator's to put right, and the email should go out once they have.
  const aboutThisEmail = error.command === 'RCPT TO' || error.command === 'DATA';
  if (aboutThisEmail && error.permanent) return { kind: 'refused', message };
  // 421 is the server closing down, whatever it was asked.
  return { kind: error.command === 'RCPT TO' && error.responseCode !== 421 ? 'deferred' : 'outage', message };
}
