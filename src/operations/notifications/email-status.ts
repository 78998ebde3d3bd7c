import { minutes, seconds } from '../../core/time/duration.js';
import type { SmtpFailure } from './smtp-failure.js';

export const EMAIL_STATUSES = ['pending', 'sent', 'damped', 'refused', 'no_smtp', 'no_recipients', 'obsolete'] as const;
export type EmailStatus = (typeof EMAIL_STATUSES)[number];

/** What came of handing an email to the mail server. */
export interface SmtpResult {
  accepted: string[];
  failure: SmtpFailure | null;
}

// Soon enough to hide a restart of the mail server, and in the end often enough to catch its return in good time.
const FIRST_DELAY = seconds(2);
const LONGEST_DELAY = minutes(5);

// About half an hour, which outlasts greylisting. One email must not hold back later ones for ever.
const MOST_ATTEMPTS = 14;

export type NextEmailStep = { status: 'pending'; delayMs: number } | { status: 'sent' | 'refused' };

export interface EmailProgress {
  attempts: number;
  /** Counts earlier attempts too. */
  reachedAnyone: boolean;
  /** Whether a later email of the same subscription waits for this one. */
  holdsBackAnother: boolean;
}

export function nextEmailStep({ failure }: SmtpResult, progress: EmailProgress): NextEmailStep {
  if (failure && isTriedAgain(failure.kind, progress)) {
    return { status: 'pending', delayMs: Math.min(FIRST_DELAY * 2 ** (progress.attempts - 1), LONGEST_DELAY) };
  }
  return { status: progress.reachedAnyone ? 'sent' : 'refused' };
}

function isTriedAgain(
  kind: SmtpFailure['kind'],
  { attempts, reachedAnyone, holdsBackAnother }: EmailProgress,
): boolean {
  const givesWay = attempts >= MOST_ATTEMPTS && holdsBackAnother;
  switch (kind) {
    case 'outage':
      return true;
    case 'sender':
      // While the sender may write to nobody, the next email would fare no better.
      return !(givesWay && reachedAnyone);
    case 'unclear':
      return !givesWay;
    case 'deferred':
      return attempts < MOST_ATTEMPTS;
    case 'refused':
      return false;
  }
}
