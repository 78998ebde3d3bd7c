import type { NodemailerError } from 'nodemailer';
import { messageOf } from '../../core/problems/message-of.js';

/** Why an email did not reach everyone. Of several failures, the first in this list decides what happens next. */
const KINDS = [
  // The server is away, or would not serve us before it had seen anything of this email.
  'outage',
  // It refused an address because of who sends, which is the operator's to put right.
  'sender',
  // The message got no further, and that may be the server's trouble or this one message's.
  'unclear',
  // It put off an address.
  'deferred',
  // It turned down an address or the message for good.
  'refused',
] as const;

export interface SmtpFailure {
  kind: (typeof KINDS)[number];
  message: string;
}

// A reply can run to many lines, and the first ones name the cause.
const LONGEST_ERROR = 1000;

const CLOSING_DOWN = 421;
// Enhanced status codes: no such mailbox or domain, or a mailbox that is full or switched off.
const ABOUT_THE_RECIPIENT = /^\d{3}[ -]\d\.(1\.([1236]|10)|2\.[12])\b/;
// A missing or weak login; a bad sender's address; SPF, DKIM or DMARC; or words to that effect.
const ABOUT_THE_SENDER = [
  /^53[0458]\b/,
  /^\d{3}[ -]\d\.(1\.[78]|7\.(8|9|1[0-3]|2[0-7]))\b/,
  /\b(sender|from (address|header|domain)|send as|authenticat|log(ged)? ?in|relay|not verified|unverified)/i,
];
// Many servers judge the sender only once they know a recipient, and then say no more than "not allowed".
const NOT_ALLOWED = /^(553\b|\d{3}[ -]\d\.7\.)/;

/** `errors` has one for each refused address, or the one that ended the exchange. */
export function smtpFailure(errors: NodemailerError[], loggedIn: boolean): SmtpFailure | null {
  const failures = errors.map((error) => ({
    kind: loggedIn ? kindOf(error) : 'outage',
    message: messageOf(error).replaceAll('\0', '').slice(0, LONGEST_ERROR),
  }));
  return failures.sort((one, other) => KINDS.indexOf(one.kind) - KINDS.indexOf(other.kind))[0] ?? null;
}

function kindOf({ command, response = '', responseCode, permanent }: NodemailerError): SmtpFailure['kind'] {
  if (command === 'MAIL FROM' || responseCode === CLOSING_DOWN) return 'outage';
  // A reply often repeats an address, whose words are a tenant's and not the server's.
  const reply = response.replace(/\S+@\S+/g, '');
  const blamesSender = !ABOUT_THE_RECIPIENT.test(reply) && ABOUT_THE_SENDER.some((sign) => sign.test(reply));
  if (command !== 'RCPT TO') return permanent && !blamesSender ? 'refused' : 'unclear';
  if (blamesSender || (permanent && NOT_ALLOWED.test(reply) && !ABOUT_THE_RECIPIENT.test(reply))) return 'sender';
  return permanent ? 'refused' : 'deferred';
}
