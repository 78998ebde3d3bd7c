import { minutes, seconds } from '../../core/time/duration.js';

export const EMAIL_STATUSES = ['pending', 'sent', 'damped', 'refused', 'no_smtp', 'no_recipients', 'obsolete'] as const;
export type EmailStatus = (typeof EMAIL_STATUSES)[number];

/** What came of handing an email to the mail server. */
export interface SmtpResult {
  accepted: string[];
  /** `outage`: the server is away or will not serve us. `deferred`, `refused`: it put off or turned down this email. */
  failure: { kind: 'outage' | 'deferred' | 'refused'; message: string } | null;
}

// Soon enough to hide a restart of the mail server, and in the end often enough to catch its return in good time.
const FIRST_DELAY = seconds(2);
const LONGEST_DELAY = minutes(5);

// About half an hour, which outlasts greylisting. A full mailbox must not hold back later notices for ever.
const MOST_ATTEMPTS_IF_DEFERRED = 14;

export type NextEmailStep = { status: 'pending'; delayMs: number } | { status: 'sent' | 'refused' };

/** `reachedAnyone` counts earlier attempts too. An outage is waited out, however long it lasts. */
export function nextEmailStep({ failure }: SmtpResult, attempts: number, reachedAnyone: boolean): NextEmailStep {
  if (failure?.kind === 'outage' || (failure?.kind === 'deferred' && attempts < MOST_ATTEMPTS_IF_DEFERRED)) {
    return { status: 'pending', delayMs: Math.min(FIRST_DELAY * 2 ** (attempts - 1), LONGEST_DELAY) };
  }
  return { status: reachedAnyone ? 'sent' : 'refused' };
}
