import { minutes } from '../../../src/core/time/duration.js';
import { composeEmail, type EmailContent } from '../../../src/operations/notifications/compose-email.js';
import { nextEmailStep } from '../../../src/operations/notifications/email-status.js';
import { decideDamping, type NoticeHistory } from '../../../src/operations/notifications/flap-damping.js';

describe('damping', () => {
  const first: NoticeHistory = {
    kind: 'failing',
    createdAt: minutes(20),
    outdated: false,
    outageWentOn: false,
    lastTold: null,
    lastWarning: null,
    outageEndsAt: null,
  };
  const flapping = { lastTold: 'recovered', lastWarning: { sentAt: 0, sameOutage: false } } as const;
  const warned = { lastTold: 'failing', lastWarning: { sentAt: 0, sameOutage: true } } as const;
  const recovered = { ...warned, kind: 'recovered', outageEndsAt: minutes(80) } as const;

  test.each<[string, Partial<NoticeHistory>, number, object]>([
    ['sends a first warning', {}, 20, { kind: 'send' }],
    ['sends a first warning that an outage has made late', { outdated: true }, 90, { kind: 'send' }],
    ['holds a second warning within the hour', flapping, 20, { kind: 'hold', until: minutes(60) }],
    ['sends a held warning that is still true', flapping, 60, { kind: 'send' }],
    ['drops a held warning that is no longer true', { ...flapping, outdated: true }, 30, { kind: 'drop' }],
    ['drops it at the end of the hour too', { ...flapping, outdated: true }, 61, { kind: 'drop' }],
    ['sends a warning after a quiet hour', { ...flapping, createdAt: minutes(60) }, 60, { kind: 'send' }],
    ['drops a second warning of one outage', { ...warned, createdAt: minutes(900) }, 900, { kind: 'drop' }],
    ['holds the all-clear until the outage is over', recovered, 75, { kind: 'hold', until: minutes(80) }],
    ['looks again in case that comes sooner', recovered, 20, { kind: 'hold', until: minutes(30) }],
    ['sends the all-clear for a warning', recovered, 80, { kind: 'send' }],
    ['sends it at once with no outage on record', { ...recovered, outageEndsAt: null }, 20, { kind: 'send' }],
    ['drops it after a relapse', { ...recovered, outdated: true, outageWentOn: true }, 80, { kind: 'drop' }],
    ['sends it late, ahead of another outage', { ...recovered, outdated: true }, 20, { kind: 'send' }],
    ['drops a second all-clear in a row', { ...flapping, kind: 'recovered' }, 20, { kind: 'drop' }],
    ['never damps a failure', { ...warned, kind: 'failed', lastTold: 'failed', outdated: true }, 20, { kind: 'send' }],
    ['never damps an expiry', { ...flapping, kind: 'expired', outdated: true }, 20, { kind: 'send' }],
  ])('%s', (_, facts, minute, expected) => {
    expect(decideDamping({ ...first, ...facts }, minutes(minute))).toEqual(expected);
  });
});

test.each([
  [null, 1, true, false, { status: 'sent' }],
  ['outage', 1, false, false, { status: 'pending', delayMs: 2000 }],
  ['outage', 3, false, false, { status: 'pending', delayMs: 8000 }],
  ['outage', 5000, false, true, { status: 'pending', delayMs: 300_000 }],
  ['sender', 5000, false, true, { status: 'pending', delayMs: 300_000 }],
  ['sender', 5000, true, false, { status: 'pending', delayMs: 300_000 }],
  ['sender', 14, true, true, { status: 'sent' }],
  ['unclear', 5000, false, false, { status: 'pending', delayMs: 300_000 }],
  ['unclear', 13, false, true, { status: 'pending', delayMs: 300_000 }],
  ['unclear', 14, false, true, { status: 'refused' }],
  ['deferred', 13, true, true, { status: 'pending', delayMs: 300_000 }],
  ['deferred', 14, true, false, { status: 'sent' }],
  ['deferred', 14, false, false, { status: 'refused' }],
  ['refused', 1, true, false, { status: 'sent' }],
  ['refused', 1, false, false, { status: 'refused' }],
] as const)(
  'after trouble %s on attempt %d, with someone reached: %s, and another waiting: %s, an email is %j',
  (kind, attempts, reachedAnyone, holdsBackAnother, next) => {
    const result = { accepted: [], failure: kind && { kind, message: '' } };
    expect(nextEmailStep(result, { attempts, reachedAnyone, holdsBackAnother })).toEqual(next);
  },
);

describe('an email', () => {
  const facts = (details: object): EmailContent => ({
    kind: 'failed',
    tenantName: 'Acme',
    keptUntil: null,
    branding: { name: null, logo: null, color: null, manageUrl: null, supportUrl: null },
    subscriptionId: 'sub_1',
    details: { name: null, url: 'https://example.com/in', reason: 'gone', since: null, lastError: null, ...details },
    pending: 1200,
    revivable: 34,
    link: "https://hooks.example.com/tenants/o'brien/endpoints/sub_1",
  });

  test("keeps users' text on one line, and out of the markup", () => {
    const text = '<img src=x onerror="alert(1)">\r\nBcc: x@example.com\u2028\u202e';
    const email = composeEmail(facts({ name: text, lastError: text }));
    expect(email.subject).toBe('Webhook endpoint has failed: <img src=x onerror="alert(1)"> Bcc: x@example.com');
    expect(email.text).not.toMatch(/^Bcc|[\r\u2028\u202e]/m);
    expect(email.html).not.toContain('<img');
    expect(email.html).toContain('&#60;img src=x onerror=&#34;alert(1)&#34;&#62;');
  });

  test('names an unnamed endpoint by its URL, and leaves out what is not known', () => {
    const { subject, text } = composeEmail(facts({ since: '2030-01-31T09:05:30.000Z' }));
    expect(subject).toBe('Webhook endpoint has failed: https://example.com/in');
    expect(text).toContain('Trouble since: 2030-01-31 09:05 UTC\nEvents waiting: 1,234 (34 with no retries left');
  });

  test.each([
    [false, 'sending stops after 2030-02-03 09:05 UTC.'],
    [true, 'sending stops after 2030-02-03 09:05 UTC, or as soon as a delivery runs out of retries.'],
  ])('warns when sending would stop (failOnExhaustion: %s)', (failOnExhaustion, sentence) => {
    const email = composeEmail({
      ...facts({ stopsAt: '2030-02-03T09:05:30.000Z', failOnExhaustion }),
      kind: 'failing',
    });
    for (const body of [email.text, email.html]) expect(body).toContain(sentence);
  });

  test('offers to replay what ran out of retries before a recovery, if anything did', () => {
    const textFor = (revivable: number) => composeEmail({ ...facts({}), kind: 'recovered', revivable }).text;
    expect(textFor(34)).toMatch(/34 deliveries ran out of retries.*Events waiting: 1,200\n.*Replay them:\nhttps:/s);
    expect(textFor(1)).toMatch(/1 delivery ran out of retries.*Replay it:/s);
    expect(textFor(0)).not.toMatch(/replay/i);
  });

  test.each([
    ['failed', 'Do so by 2030-03-02 09:05 UTC to lose none.'],
    ['recovered', 'unless you replay them by 2030-03-02 09:05 UTC.'],
    ['expired', 'More will expire after 2030-03-02 09:05 UTC,'],
  ] as const)('of the kind %s says how long the events are kept', (kind, sentence) => {
    const email = composeEmail({ ...facts({}), kind, keptUntil: '2030-03-02T09:05:30.000Z' });
    for (const body of [email.text, email.html]) expect(body).toContain(sentence);
  });

  test('shows only the name of a brand whose logo mail clients would not', () => {
    const content = facts({});
    const branding = { ...content.branding, name: 'Acme Mail', logo: `data:image/svg+xml;base64,${btoa('<svg />')}` };
    const { html, logo } = composeEmail({ ...content, branding });
    expect([logo, html.includes('<img'), html.includes('Acme Mail')]).toEqual([undefined, false, true]);
  });

  test('says how many deliveries expired', () => {
    const { subject, text } = composeEmail({ ...facts({ expired: 2500 }), kind: 'expired' });
    expect(subject).toMatch(/^Webhook deliveries have expired/);
    expect(text).toContain('Deliveries expired: 2,500');
  });
});
