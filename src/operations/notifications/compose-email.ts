import type { NoticeDetails, NoticeKind } from '../../resources/journal/notice.entity.js';

export interface EmailContent {
  kind: NoticeKind;
  tenantId: string;
  subscriptionId: string;
  details: NoticeDetails;
  pending: number;
  /** Deliveries that have failed during the outage, which a reactivation brings back. */
  revivable: number;
  link: string;
}

export interface Email {
  subject: string;
  text: string;
  html: string;
}

const WORDING: Record<NoticeKind, { headline: string; explanation: string; action: string }> = {
  failing: {
    headline: 'Webhook endpoint is failing',
    explanation: 'Requests to this endpoint are failing. They are being retried, and will stop if the failures go on.',
    action: 'See what went wrong',
  },
  failed: {
    headline: 'Webhook endpoint has failed',
    explanation: 'Nothing more is sent to this endpoint, and its events are kept. Once it works, reactivate it.',
    action: 'Reactivate the endpoint',
  },
  recovered: {
    headline: 'Webhook endpoint has recovered',
    explanation: 'This endpoint is answering again. Replay any deliveries that ran out of retries while it was down.',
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

function rowsOf({ tenantId, subscriptionId, details, pending, revivable }: EmailContent): [string, string][] {
  const held = revivable > 0 ? ` (${count(revivable)} with no retries left, which reactivating sends again)` : '';
  const rows: [string, string | null | undefined][] = [
    ['Endpoint', details.name],
    ['URL', details.url],
    ['Reason', REASONS[details.reason ?? '']],
    ['Trouble since', details.since?.replace(/T(\d\d:\d\d).*/, ' $1 UTC')],
    ['Last error', details.lastError],
    ['Deliveries expired', details.expired === undefined ? null : count(details.expired)],
    ['Events waiting', count(pending + revivable) + held],
    ['Tenant', tenantId],
    ['Subscription', subscriptionId],
  ];
  return rows.flatMap(([label, value]) => (value ? [[label, oneLine(value, LONGEST_VALUE)]] : []));
}

export function composeEmail(facts: EmailContent): Email {
  const { headline, explanation, action } = WORDING[facts.kind];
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
