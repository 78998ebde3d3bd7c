import { hours, minutes } from '../../../src/core/time/duration.js';
import { type Api, succeed, type TenantApi } from '../../support/api.js';
import type { Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { MailServer } from '../../support/smtp.js';
import { atEnd, startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

const ADMIN = 'admin@example.com';
const ONE_ATTEMPT = { schedule: ['1s'], maxAttempts: 1 };

let server: Server;
let smtp: MailServer;
let owners = 0;

beforeAll(async () => {
  smtp = await new MailServer().listen();
  atEnd(() => smtp.close());
  server = await startServer({
    ...smtp.env,
    HOOKLANE_NOTIFY_EMAILS: ADMIN,
    HOOKLANE_PUBLIC_URL: 'https://hooks.example.com',
  });
});

/** A tenant with an owner, an endpoint that answers `status`, and a second one that hears of its changes of status. */
async function setUp(status: number, settings: object = {}) {
  const owner = `owner${++owners}@example.com`;
  const tenant = await server.tenant({ notifyEmails: [owner] });
  const [receiver, watcher] = [await startReceiver(status), await startReceiver()];
  await tenant.subscribe({ url: watcher.url, eventTypes: ['hooklane.subscription.*'] });
  const url = `${receiver.url}/in?token=hunter2`;
  const subscription = await tenant.subscribe({ url, name: 'Orders', retry: ONE_ATTEMPT, ...settings });
  return { owner, tenant, receiver, watcher, subscription };
}

type Scene = Awaited<ReturnType<typeof setUp>>;

/** Trips the default breaker: five failures in a row, the first of them 15 minutes ago. */
async function trip({ tenant, subscription, receiver }: Scene) {
  receiver.answer = 500;
  const before = (await subscription.deliveries('failed', 0)).length;
  await tenant.publishMany(4);
  await subscription.deliveries('failed', before + 4);
  await server.advance(minutes(15));
  await tenant.publish();
  await subscription.deliveries('failed', before + 5);
  return subscription.becomes('failing');
}

async function recover({ tenant, subscription, receiver }: Scene) {
  receiver.answer = 200;
  const before = (await subscription.deliveries('succeeded', 0)).length;
  await tenant.publishMany(3);
  await subscription.deliveries('succeeded', before + 3);
  return subscription.becomes('active');
}

/** Waits until the tenant's notices, oldest first, are of these kinds with these email statuses. */
function notices(tenant: Api, ...expected: string[]): Promise<any[]> {
  return waitFor(async () => {
    const { data } = await succeed(tenant.get('/notifications'));
    expect(data.reverse().map(({ kind, email }: any) => `${kind} ${email.status}`)).toEqual(expected);
    return data;
  });
}

const typesAt = (receiver: Receiver) => receiver.requests.map(({ json }) => json.type);
const viewerOf = async (tenant: TenantApi) =>
  tenant.as((await succeed(server.post('/v1/keys', { name: 'viewer', role: 'viewer', tenant: tenant.id }))).key);

describe('each automatic change of status sends an email and an event', () => {
  test('failing after 15 minutes, and failed by the first failure after 72 hours', async () => {
    const scene = await setUp(500);
    const { owner, tenant, subscription, watcher } = scene;
    const { outageStartedAt } = await trip(scene);
    const [warning] = await smtp.received(owner);
    const link = `https://hooks.example.com/tenants/${tenant.id}/endpoints/${subscription.id}`;
    expect(warning).toMatchObject({ subject: 'Webhook endpoint is failing: Orders', recipients: [owner] });
    expect(warning.text).toMatch(/Trouble since: \d{4}-.* UTC\nLast error: .*500.*\nEvents waiting: 5 /);
    expect(warning.text).toContain(link);
    expect(warning.html).toContain(`href="${link}"`);
    expect(`${warning.text}${warning.html}`).not.toContain('hunter2');
    const [{ stopsAt }] = await notices(tenant, 'failing sent');
    expect(Math.round((Date.parse(stopsAt) - Date.parse(outageStartedAt)) / hours(1))).toBe(72);
    expect(warning.text).toContain(`sending stops after ${stopsAt.slice(0, 10)} ${stopsAt.slice(11, 16)} UTC`);

    await server.advance(hours(71));
    await tenant.publish();
    await subscription.deliveries('failed', 6);
    expect((await subscription.get()).body.status).toBe('failing');
    await server.advance(hours(1));
    await tenant.publish();
    expect(await subscription.becomes('failed')).toMatchObject({ statusReason: 'failing_too_long' });

    await notices(tenant, 'failing sent', 'failed sent');
    expect(smtp.to(owner)[1]).toMatchObject({
      subject: 'Webhook endpoint has failed: Orders',
      recipients: [owner, ADMIN],
    });
    const [, event] = await watcher.received(2);
    expect(typesAt(watcher)).toEqual(['hooklane.subscription.failing', 'hooklane.subscription.failed']);
    expect(event.json.data).toMatchObject({
      subscriptionId: subscription.id,
      name: 'Orders',
      reason: 'failing_too_long',
    });
    expect(event.body).not.toContain('hunter2');
  });

  test('recovered, with one warning and one all-clear however it flaps', async () => {
    const scene = await setUp(500);
    const { owner, tenant, watcher } = scene;
    await trip(scene);
    await recover(scene);
    await notices(tenant, 'failing sent', 'recovered pending');

    await server.advance(minutes(50));
    await trip(scene);
    await recover(scene);
    const flapped = ['failing sent', 'recovered damped', 'failing damped'];
    await notices(tenant, ...flapped, 'recovered pending');
    await watcher.received(4);
    expect(typesAt(watcher).filter((type) => type === 'hooklane.subscription.recovered')).toHaveLength(2);

    await server.advance(minutes(61));
    await notices(tenant, ...flapped, 'recovered sent');
    expect(smtp.to(owner)[1].text).toMatch(/10 deliveries ran out of retries.*Replay them:\nhttps:/s);
    await trip(scene);
    await notices(tenant, ...flapped, 'recovered sent', 'failing sent');
    expect(smtp.to(owner).map(({ subject }) => /(\w+):/.exec(subject!)![1])).toEqual([
      'failing',
      'recovered',
      'failing',
    ]);
  });

  test('failing again within the hour, with the warning held until that ends', async () => {
    const scene = await setUp(500);
    await trip(scene);
    await notices(scene.tenant, 'failing sent');
    await succeed(scene.subscription.post('/reactivate', { backlog: 'skip' }));
    await trip(scene);
    await notices(scene.tenant, 'failing sent', 'failing pending');
    await server.advance(minutes(46));
    await notices(scene.tenant, 'failing sent', 'failing sent');
  });

  test('failed after three days in which 98% of attempts fail, with two emails', async () => {
    const scene = await setUp(500);
    const { owner, tenant, receiver, subscription } = scene;
    await trip(scene);
    let attempts = 5;
    const answer = async (status: number, count: number) => {
      receiver.answer = status;
      await tenant.publishMany(count);
      await subscription.attempts((attempts += count));
    };
    for (let day = 0; day < 3; day++) {
      await answer(500, 25);
      await answer(200, 1);
      await server.advance(minutes(30));
      await subscription.becomes(day === 0 ? 'active' : 'failing');
      await answer(500, 24);
      await server.advance(hours(23.5));
    }
    await answer(500, 1);

    expect(await subscription.becomes('failed')).toMatchObject({ statusReason: 'failing_too_long' });
    await notices(tenant, 'failing sent', 'recovered damped', 'failing damped', 'failed sent');
    expect(smtp.to(owner)).toHaveLength(2);
  });

  test("failed on a 410, to the subscription's own addresses and, unseen by them, the admins", async () => {
    const { owner, tenant, subscription, watcher } = await setUp(410, { notifyEmails: ['team@example.com'] });
    await tenant.publish();
    expect(await subscription.becomes('failed')).toMatchObject({ statusReason: 'gone' });
    const [notice] = await notices(tenant, 'failed sent');
    expect(notice).toMatchObject({ subscriptionId: subscription.id, reason: 'gone' });
    expect(notice.email.recipients).toEqual(['team@example.com', ADMIN]);

    const [mail] = smtp.to('team@example.com');
    expect(mail.recipients).toEqual(['team@example.com', ADMIN]);
    expect(JSON.stringify(mail.headerLines)).not.toContain(ADMIN);
    expect(smtp.to(owner)).toEqual([]);
    expect((await (await viewerOf(tenant)).get('/notifications')).text).not.toContain(ADMIN);
    expect((await watcher.received())[0].json).toMatchObject({
      type: 'hooklane.subscription.failed',
      data: { reason: 'gone' },
    });
  });

  test('failed on exhaustion, with one email for 100 events', async () => {
    const { owner, tenant, subscription } = await setUp(500, { breaker: { failOnExhaustion: true } });
    await tenant.publishMany(100);
    expect(await subscription.becomes('failed')).toMatchObject({ statusReason: 'exhausted' });
    await notices(tenant, 'failed sent');
    expect(smtp.to(owner).map(({ text }) => /Events waiting: (\d+)/.exec(text!)![1])).toEqual(['100']);
  });
});

describe('email', () => {
  test('comes once when 100 events run out of retries', async () => {
    const scene = await setUp(500);
    await trip(scene);
    await scene.tenant.publishMany(100);
    await scene.subscription.deliveries('failed', 105);
    await notices(scene.tenant, 'failing sent');
    expect(smtp.to(scene.owner)).toHaveLength(1);
  });

  test("shows a subscription's name as text", async () => {
    const name = '<img src=x onerror=alert(1)> é😊';
    const { owner, tenant, subscription } = await setUp(410, { name });
    expect((await subscription.patch('', { name: `${name}\r\nBcc: x@example.com` })).status).toBe(422);
    await tenant.publish();
    const [mail] = await smtp.received(owner);
    expect(mail.subject).toBe(`Webhook endpoint has failed: ${name}`);
    expect(mail.html).toContain('&#60;img src=x onerror=alert(1)&#62; é😊');
    expect(mail.html).not.toContain('<img');
  });

  test('is delayed by an SMTP outage, and then counts the events that wait', async () => {
    const { owner, tenant } = await setUp(410);
    await smtp.close();
    try {
      await tenant.publish();
      await waitFor(async () => (await notices(tenant, 'failed pending'))[0].email.error?.includes('ECONNREFUSED'));
      expect((await notices(await viewerOf(tenant), 'failed pending'))[0].email.error).toBeNull();
      await tenant.publishMany(6);
    } finally {
      await smtp.listen();
    }
    const [{ email }] = await notices(tenant, 'failed sent');
    expect(email).toMatchObject({ error: null, nextAttemptAt: null });
    expect(email.attempts).toBeGreaterThan(1);
    expect(smtp.to(owner).map(({ text }) => /Events waiting: (\d+)/.exec(text!)![1])).toEqual(['7']);
  });

  test('is tried again only for an address that was put off', async () => {
    const { owner, tenant, subscription } = await setUp(410);
    smtp.refusals.set(owner, 451);
    await tenant.publish();
    await waitFor(async () => (await notices(tenant, 'failed pending'))[0].email.error?.includes('451'));
    smtp.refusals.clear();
    await notices(tenant, 'failed sent');
    const mails = smtp.mails.filter(({ text }) => text!.includes(subscription.id));
    expect(mails.map(({ recipients }) => recipients)).toEqual([[ADMIN], [owner]]);
  });

  test('whose sender is refused at RCPT TO goes out once that is put right', async () => {
    const { owner, tenant } = await setUp(410);
    for (const to of [owner, ADMIN]) smtp.refusals.set(to, '553 5.7.1 <hooks@example.com>: Sender address rejected');
    await tenant.publish();
    await waitFor(async () => (await notices(tenant, 'failed pending'))[0].email.error?.includes('553'));
    smtp.refusals.clear();
    await server.advance(minutes(1));
    await notices(tenant, 'failed sent');
    expect(smtp.to(owner).map(({ recipients }) => recipients)).toEqual([[owner, ADMIN]]);
  });

  test('that is put off for ever gives way to the next one', async () => {
    const { owner, tenant, subscription } = await setUp(410, { name: 'Unwanted' });
    smtp.refuseMessage = ({ subject }) => (subject!.includes('Unwanted') ? '451 4.3.0 The filter failed' : undefined);
    await tenant.publish();
    await waitFor(async () => (await notices(tenant, 'failed pending'))[0].email.error?.includes('451'));
    await succeed(subscription.patch('', { name: 'Orders' }));
    await succeed(subscription.post('/reactivate'));
    const [first] = await notices(tenant, 'failed pending', 'failed pending');

    await server.sql('UPDATE hooklane.notices SET email_attempts = 13 WHERE id = $1', [first.id]);
    await server.advance(minutes(5));
    await notices(tenant, 'failed refused', 'failed sent');
    expect(smtp.to(owner).map(({ subject }) => subject)).toEqual([expect.stringContaining('Orders')]);
  });

  test('that is refused for good is recorded as refused', async () => {
    const scene = await setUp(500);
    smtp.refusals.set(scene.owner, 550);
    await trip(scene);
    const [{ email }] = await notices(scene.tenant, 'failing refused');
    expect(email).toMatchObject({ attempts: 1, recipients: [], sentAt: null, error: expect.stringContaining('550') });
  });

  test('with nobody to go to is recorded as such', async () => {
    const scene = await setUp(500, { notifyEmails: [] });
    await trip(scene);
    await notices(scene.tenant, 'failing no_recipients');
  });

  test('goes out once with two workers', async () => {
    const second = await startServer({ ...server.env, HOOKLANE_ROLE: 'worker' });
    const tenant = await server.tenant({ notifyEmails: ['busy@example.com'] });
    const { url } = await startReceiver(410);
    for (let count = 0; count < 12; count++) await tenant.subscribe({ url });
    await tenant.publish();
    await notices(tenant, ...Array<string>(12).fill('failed sent'));
    await second.stop();
    expect(smtp.to('busy@example.com')).toHaveLength(12);
  });
});

test('notices are listed by page and by filter, and across tenants for admins only', async () => {
  const { tenant, subscription } = await setUp(410);
  await tenant.publish();
  await subscription.becomes('failed');
  await succeed(subscription.post('/reactivate'));
  const [older, newer] = await notices(tenant, 'failed sent', 'failed sent');

  const first = await succeed(server.get(`/v1/notifications?subscriptionId=${subscription.id}&limit=1`));
  expect(first.data).toEqual([newer]);
  expect((await tenant.get(`/notifications?cursor=${first.nextCursor}`)).body).toEqual({
    data: [older],
    nextCursor: null,
    prevCursor: expect.stringMatching(/^-ntc_/),
  });
  expect((await tenant.get('/notifications?kind=failing')).body.data).toEqual([]);
  expect((await (await server.tenant()).get(`/notifications?subscriptionId=${subscription.id}`)).body.data).toEqual([]);
  expect((await server.as((await viewerOf(tenant)).key).get('/v1/notifications')).status).toBe(403);
});

describe("Hooklane's own events", () => {
  test('tell of an exhausted delivery, to those who ask for it by name and not to "*"', async () => {
    const { tenant, subscription } = await setUp(500);
    const [named, everything] = [await startReceiver(), await startReceiver()];
    await tenant.subscribe({ url: named.url, eventTypes: ['hooklane.delivery.exhausted'] });
    const wildcard = await tenant.subscribe({ url: everything.url, eventTypes: ['*'] });
    const eventId = await tenant.publish();

    const [event] = await named.received();
    expect(event.json).toMatchObject({
      type: 'hooklane.delivery.exhausted',
      data: { subscriptionId: subscription.id, eventId },
    });
    await wildcard.deliveries('succeeded');
    expect((await wildcard.get('/deliveries')).body.data.map(({ type }: any) => type)).toEqual(['email.sent']);
  });

  test('cannot be published', async () => {
    const tenant = await server.tenant();
    const event = { type: 'hooklane.subscription.failed', data: {} };
    expect((await tenant.post('/events', event)).status).toBe(422);
    expect((await tenant.post('/events/batch', [event])).status).toBe(422);
  });

  test('cannot loop through endpoints that fail on them', async () => {
    const { tenant, receiver } = await setUp(500);
    const settings = { url: receiver.url, eventTypes: ['hooklane.delivery.*'], retry: ONE_ATTEMPT };
    const listeners = [await tenant.subscribe(settings), await tenant.subscribe(settings)];
    await tenant.publish();
    for (const listener of listeners) await listener.deliveries('failed');

    // An event about those two would have been written with their outcomes, and be in one of these two places.
    await waitFor(async () => (await server.sql('SELECT FROM hooklane.outbox')).length === 0);
    expect((await tenant.get('/events?type=hooklane.delivery.exhausted')).body.data).toHaveLength(1);
  });
});
