import type { NoticeDetails, NoticeKind } from '../../resources/journal/notice.entity.js';

export interface EmailContent {
  kind: NoticeKind;
  tenantId: string;
  subscriptionId: string;
  details: NoticeDetails;
  pending: number;
  /** Deliveries that have failed during the outage, which a reactivation or a replay brings back. */
  revivable: number;
  link: string;
}

export interface Email {
  subject: string;
  text: string;
  html: string;
}

interface Wording {
  headline: string;
  explanation: string;
  action: string;
}

const WORDING: Record<NoticeKind, Wording> = {
  failing: {
    headline: 'Webhook endpoint is failing',
    explanation: 'Requests to this endpoint are failing, and are being retried.',
    action: 'See what went wrong',
  },
  failed: {
    headline: 'Webhook endpoint has failed',
    explanation: 'Nothing more is sent to this endpoint, and its events are kept. Once it works, reactivate it.',
    action: 'Reactivate the endpoint',
  },
  recovered: {
    headline: 'Webhook endpoint has recovered',
    explanation: 'This endpoint is answering again.',
    action: 'See its deliveries',
  },
  expired: {
    headline: 'Webhook deliveries have expired',
    explanation: 'Events for this endpoint reached the end of the retention period undelivered, and will not be sent.',
    action: 'Check the endpoint',
  },
};

const REASONS: Record<string, string> = {
  failure_rate: 'Too many recent attempts failed',
  consecutive_failures: 'Several attempts in a row failed',
  failing_too_long: 'It has been failing for too long',
  gone: 'It answered 410 Gone',
  exhausted: 'A delivery ran out of retries',
};

// What an inbox shows of a subject, and enough of an error to recognise it.
const LONGEST_IN_SUBJECT = 80;
const LONGEST_VALUE = 500;

/** Users' text on one line, without the characters that start a new one or reverse what follows them. */
function oneLine(text: string, longest: number): string {
  const characters = Array.from(text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ').trim());
  return characters.slice(0, longest).join('') + (characters.length > longest ? '…' : '');
}

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const count = (number: number): string => number.toLocaleString('en');

const minuteOf = (time: string): string => time.replace(/T(\d\d:\d\d).*/, ' $1 UTC');

/** The wording of the notice's kind, with what this notice adds to it. */
function wordingOf({ kind, details, revivable }: EmailContent): Wording {
  const wording = WORDING[kind];
  if (kind === 'failing' && details.stopsAt !== undefined) {
    const sooner = details.failOnExhaustion ? ', or as soon as a delivery runs out of retries' : '';
    const outlook = `If the failures go on, sending stops after ${minuteOf(details.stopsAt)}${sooner}. Once it is mended, choose Retry now to send what waits.`;
    return { ...wording, explanation: `${wording.explanation} ${outlook}` };
  }
  if (kind !== 'recovered' || revivable === 0) return wording;
  const [deliveries, them] = revivable === 1 ? ['delivery', 'it'] : ['deliveries', 'them'];
  const loss = `${count(revivable)} ${deliveries} ran out of retries while it was down, and will not be sent unless you replay ${them}.`;
  return { ...wording, explanation: `${wording.explanation} ${loss}`, action: `Replay ${them}` };
}

function rowsOf({ kind, tenantId, subscriptionId, details, pending, revivable }: EmailContent): [string, string][] {
  const held = kind === 'recovered' ? 0 : revivable;
  const cure = kind === 'failing' ? 'you can replay' : 'reactivating sends again';
  const ofThem = held > 0 ? ` (${count(held)} with no retries left, which ${cure})` : '';
  const rows: [string, string | null | undefined][] = [
    ['Endpoint', details.name],
    ['URL', details.url],
    ['Reason', REASONS[details.reason ?? '']],
    ['Trouble since', details.since && minuteOf(details.since)],
    ['Last error', details.lastError],
    ['Deliveries expired', details.expired === undefined ? null : count(details.expired)],
    ['Events waiting', count(pending + held) + ofThem],
    ['Tenant', tenantId],
    ['Subscription', subscriptionId],
  ];
  return rows.flatMap(([label, value]) => (value ? [[label, oneLine(value, LONGEST_VALUE)]] : []));
}

export function composeEmail(facts: EmailContent): Email {
  const { headline, explanation, action } = wordingOf(facts);
  const rows = rowsOf(facts);
  const tableRows = rows.map(
    ([label, value]) =>
      `<tr><th scope="row" style="padding:4px 16px 4px 0;text-align:left;vertical-align:top;white-space:nowrap">${label}</th>` +
      `<td style="padding:4px 0;word-break:break-word">${escapeHtml(value)}</td></tr>`,
  );
  const name = oneLine(facts.details.name ?? '', LONGEST_IN_SUBJECT) || oneLine(facts.details.url, LONGEST_IN_SUBJECT);
  return {
    subject: `${headline}: ${name}`,
    text: [explanation, '', ...rows.map((row) => row.join(': ')), '', `${action}:`, facts.link, ''].join('\n'),
    html: [
      '<!doctype html>',
      '<html lang="en"><body style="font:15px/1.5 system-ui,sans-serif;max-width:640px">',
      `<h1 style="font-size:20px">${headline}</h1>`,
      `<p>${explanation}</p>`,
      '<table>',
      ...tableRows,
      '</table>',
      `<p><a href="${escapeHtml(facts.link)}">${action}</a></p>`,
      '</body></html>',
    ].join('\n'),
  };
}
