import type { NoticeDetails, NoticeKind } from '../../resources/journal/notice.entity.js';

export interface EmailFacts {
  kind: NoticeKind;
  /** The tenant's name, or else its id. */
  tenantName: string;
  subscriptionId: string;
  details: NoticeDetails;
  pending: number;
  /** Deliveries that have failed during the outage, which a reactivation or a replay brings back. */
  revivable: number;
  /** Until when, at least, the oldest event that could still be sent is kept. ISO 8601. */
  keptUntil: string | null;
}

/** What an email says. Every part is plain text on one line. */
export interface EmailWording {
  subject: string;
  headline: string;
  happened: string;
  next: string;
  action: string;
  rows: [label: string, value: string][];
  footer: string;
}

const HEADLINES: Record<NoticeKind, string> = {
  failing: 'Webhook endpoint is failing',
  failed: 'Webhook endpoint has failed',
  recovered: 'Webhook endpoint has recovered',
  expired: 'Webhook deliveries have expired',
};

const REASONS: Record<string, string> = {
  failure_rate: 'Too many recent attempts failed',
  consecutive_failures: 'Several attempts in a row failed',
  failing_too_long: 'It has been failing for too long',
  gone: 'It answered 410 Gone',
  exhausted: 'A delivery ran out of retries',
};

// What an inbox shows of a subject, and enough of an error to recognise it.
const LONGEST_NAME = 80;
const LONGEST_VALUE = 500;

const count = (number: number): string => number.toLocaleString('en');
const minuteOf = (time: string): string => time.replace(/T(\d\d:\d\d).*/, ' $1 UTC');

export function wordingOf(facts: EmailFacts): EmailWording {
  const { kind, details } = facts;
  const endpoint = oneLine(details.name ?? '', LONGEST_NAME) || oneLine(details.url, LONGEST_NAME);
  const tenant = oneLine(facts.tenantName, LONGEST_NAME);
  return {
    subject: `${HEADLINES[kind]}: ${endpoint}`,
    headline: HEADLINES[kind],
    ...storyOf(facts, `the endpoint “${endpoint}” of ${tenant}`),
    rows: rowsOf(facts),
    footer: `You get this email because your address is set to hear about the webhooks of ${tenant}.`,
  };
}

function storyOf(facts: EmailFacts, endpoint: string): Pick<EmailWording, 'happened' | 'next' | 'action'> {
  const { details, revivable, keptUntil } = facts;
  const deadline = keptUntil && minuteOf(keptUntil);
  switch (facts.kind) {
    case 'failing': {
      const sooner = details.failOnExhaustion ? ', or as soon as a delivery runs out of retries' : '';
      const stop =
        details.stopsAt && `If the failures go on, sending stops after ${minuteOf(details.stopsAt)}${sooner}.`;
      return {
        happened: `Our requests to ${endpoint} are failing.`,
        next: sentences('We keep retrying.', stop, 'Once the endpoint works, choose Retry now to send what waits.'),
        action: 'See what went wrong',
      };
    }
    case 'failed':
      return {
        happened: `We have stopped sending to ${endpoint}.`,
        next: sentences(
          'Its events are kept, and nothing is sent until you reactivate it.',
          deadline && `Do so by ${deadline} to lose none. After that, the oldest begin to expire.`,
        ),
        action: 'Reactivate the endpoint',
      };
    case 'recovered': {
      const happened = `Our requests to ${endpoint} succeed again.`;
      const sent = 'New events are sent as usual.';
      if (revivable === 0) return { happened, next: `${sent} You need to do nothing.`, action: 'See its deliveries' };
      const [deliveries, them] = revivable === 1 ? ['delivery', 'it'] : ['deliveries', 'them'];
      const by = deadline ? ` by ${deadline}` : '';
      const loss = `${count(revivable)} ${deliveries} ran out of retries while it was down, and will not be sent unless you replay ${them}${by}.`;
      return { happened, next: sentences(sent, loss), action: `Replay ${them}` };
    }
    case 'expired':
      return {
        happened: `Events for ${endpoint} waited longer than we keep them, and will not be sent.`,
        next: deadline
          ? `More will expire after ${deadline}, unless the endpoint is active and takes them by then.`
          : 'No other event is waiting for this endpoint.',
        action: 'Check the endpoint',
      };
  }
}

function rowsOf({ kind, subscriptionId, details, pending, revivable }: EmailFacts): EmailWording['rows'] {
  const held = kind === 'recovered' ? 0 : revivable;
  const cure = kind === 'failing' ? 'you can replay' : 'reactivating sends again';
  const ofThem = held > 0 ? ` (${count(held)} with no retries left, which ${cure})` : '';
  const rows: [string, string | null | undefined][] = [
    ['URL', details.url],
    ['Reason', REASONS[details.reason ?? '']],
    ['Trouble since', details.since && minuteOf(details.since)],
    ['Last error', details.lastError],
    ['Deliveries expired', details.expired === undefined ? null : count(details.expired)],
    ['Events waiting', count(pending + held) + ofThem],
    ['Endpoint id', subscriptionId],
  ];
  return rows.flatMap(([label, value]) => (value ? [[label, oneLine(value, LONGEST_VALUE)]] : []));
}

const sentences = (...parts: (string | null | undefined)[]): string => parts.filter(Boolean).join(' ');

/** Users' text on one line, without the characters that start a new one or reverse what follows them. */
function oneLine(text: string, longest: number): string {
  const characters = Array.from(text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ').trim());
  return characters.slice(0, longest).join('') + (characters.length > longest ? '…' : '');
}
