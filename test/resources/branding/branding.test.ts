import { readFileSync } from 'node:fs';
import { succeed, type TenantApi } from '../../support/api.js';
import type { Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { MailServer } from '../../support/smtp.js';
import { atEnd, startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { createKey } from '../auth/credentials.js';

const PNG = readFileSync(new URL('../../../examples/saas/public/logo.png', import.meta.url));
const dataUrl = (type: string, content: string | Buffer) =>
  `data:image/${type};base64,${Buffer.from(content).toString('base64')}`;
const BRANDING = {
  name: 'Acme Mail',
  logo: dataUrl('png', PNG),
  color: '#0f766e',
  manageUrl: 'https://app.example.com/{tenant}/webhooks?endpoint={subscription}',
  supportUrl: 'mailto:help@example.com',
};
const HOSTILE_NAME = `"></title><b>$& Ä", x@example.org <y@example.org>`;
const OPERATORS_WORDS = /hooklane(?!-)|admin|operator|\/docs|\/v1\//i;

let server: Server;
let smtp: MailServer;
let receiver: Receiver;
/** On a port that the server does not allow. */
let barred: Receiver;

beforeAll(async () => {
  [smtp, receiver, barred] = await Promise.all([new MailServer().listen(), startReceiver(410), startReceiver()]);
  atEnd(() => smtp.close());
  server = await startServer({
    ...smtp.env,
    HOOKLANE_ALLOW_PORTS: String(receiver.port),
    HOOKLANE_MAX_SUBSCRIPTIONS: '1',
  });
});

afterEach(() => succeed(server.delete('/v1/branding')));

const brand = (changes: object = {}) => succeed(server.put('/v1/branding', { ...BRANDING, ...changes }));
const linkFor = (tenant: TenantApi, link: object = {}) => succeed(tenant.post('/portal-links', link));

describe('the branding', () => {
  test('is replaced whole, audited, and shows a stranger only its name, logo and colour', async () => {
    const stranger = server.as(undefined);
    expect(await succeed(stranger.get('/v1/branding'))).toEqual({ name: null, logo: null, color: null });
    expect(await brand()).toEqual(BRANDING);
    const { name, logo, color } = BRANDING;
    expect(await succeed(stranger.get('/v1/branding'))).toEqual({ name, logo, color });
    expect(await succeed(server.as((await linkFor(await server.tenant())).token).get('/v1/branding'))).toEqual(
      BRANDING,
    );
    expect((await server.as('not-a-key').get('/v1/branding')).status).toBe(401);

    await succeed(server.put('/v1/branding', { name }));
    expect(await succeed(server.get('/v1/branding'))).toMatchObject({ name, logo: null, manageUrl: null });
    const [entry] = (await succeed(server.get('/v1/audit?action=branding.updated'))).data;
    expect(entry.changes.logo).toEqual({ from: expect.stringMatching(/^sha256:\w{16}$/), to: null });
  });

  test('follows a change that another process has made', async () => {
    await brand();
    await server.sql(`UPDATE hooklane.server_records SET value = replace(value, 'Acme Mail', 'Renamed');
                      NOTIFY hooklane, '[null, "server-record", "branding"]'`);
    await waitFor(async () => (await server.get('/')).text.includes('<title>Renamed</title>'));
  });

  test.each([
    ['name', ' ', /at least 1|empty/],
    ['name', 'Acme\r\nBcc: x@example.org', /line break/],
    ['name', 'Acme\u202e', /reverses/],
    ['color', 'red;}body{display:none', /colour such as/],
    ['logo', 'https://example.com/logo.png', /data URL/],
    ['logo', `${BRANDING.logo}" onerror="alert(1)`, /data URL/],
    ['logo', 'data:text/html;base64,PGI+', /data URL/],
    ['logo', dataUrl('png', '<html></html>'), /its content is not/],
    ['logo', dataUrl('png', Buffer.concat([PNG, Buffer.alloc(100 * 1024)])), /at most 100 KiB/],
    ['logo', dataUrl('svg+xml', '<svg><script>alert(1)</script></svg>'), /scripts/],
    ['logo', dataUrl('svg+xml', '<svg onload="alert(1)"/>'), /event handlers/],
    ['manageUrl', 'javascript:alert(1)', /starts with https/],
    ['supportUrl', 'data:text/html,x', /must start with https/],
  ])('refuses a bad %s (%#)', async (path, value, message) => {
    const { status, body } = await server.put('/v1/branding', { ...BRANDING, [path]: value });
    expect([status, body.errors]).toEqual([422, [{ path, message: expect.stringMatching(message) }]]);
  });

  test("is in the portal's page from its first byte, as text", async () => {
    await brand({ name: HOSTILE_NAME });
    const { text } = await server.as(undefined).get('/tenants/default/endpoints');
    expect(text).toContain('<title>&#34;&#62;&#60;/title&#62;&#60;b&#62;$&#38; Ä');
    expect(text).toContain(`rel="icon" href="${BRANDING.logo}"`);
    expect(text).not.toMatch(/<b>|hooklane|logo-\S+\.svg/i);
  });
});

test("a customer's errors, attempts and audit log have nothing of the operator's, and an admin's do", async () => {
  const tenant = await server.tenant();
  const base = `/v1/tenants/${tenant.id}`;
  const customer = server.as((await linkFor(tenant)).token);
  const refusal = async (api: typeof customer) => (await api.post(`${base}/subscriptions`, { url: barred.url })).text;
  expect(await refusal(customer)).toContain('HOOKLANE_ALLOW_PORTS');
  await brand();
  expect(await refusal(server)).toContain('HOOKLANE_ALLOW_PORTS');
  expect(await refusal(customer)).toContain(`but the only ports allowed are ${receiver.port}`);

  // As if the operator had taken the port off the list later.
  const subscription = await tenant.subscribe({ url: receiver.url, notifyEmails: ['words@example.com'] });
  const path = `${base}/subscriptions/${subscription.id}`;
  await server.sql(
    `UPDATE hooklane.subscriptions SET settings = jsonb_set(settings, '{url}', to_jsonb($2::text)) WHERE id = $1`,
    [subscription.id, barred.url],
  );
  await succeed(server.patch(path, { retry: { schedule: ['1s'] }, breaker: { failOnExhaustion: true } }));
  await succeed(server.put('/v1/event-types/hooklane.subscription.failed', { description: 'Ours' }));
  const eventId = await tenant.publish();
  await subscription.becomes('failed');
  expect((await server.get(`${path}/attempts`)).text).toContain('HOOKLANE_ALLOW_PORTS');

  const [first] = (await succeed(server.get(`${path}/attempts`))).data.slice(-1);
  const headers = { authorization: `Bearer ${customer.key}`, 'last-event-id': first.id };
  let streamed = '';
  for await (const chunk of (await fetch(`${server.url}${path}/attempts/stream`, { headers })).body!) {
    if ((streamed += Buffer.from(chunk).toString()).includes('address_blocked')) break;
  }
  const answers = await Promise.all([
    ...['', '/attempts', '/deliveries', `/deliveries/${eventId}`].map((part) => customer.get(path + part)),
    ...['/notifications', `/events/${eventId}`, '/events', '/nothing'].map((part) => customer.get(base + part)),
    customer.post(`${path}/test`),
    customer.post(`${path}/test`, {}, { 'idempotency-key': 'as the portal sends' }),
    ...[`attempt/endpoint/${subscription.id}`, `attempt/msg/${eventId}`, `msg/${eventId}/attempt/${first.id}`].map(
      (part) => customer.get(`/api/v1/app/${tenant.id}/${part}?with_content=true`),
    ),
    customer.post(`${path}/resume`),
    customer.post(`${base}/subscriptions`, { url: receiver.url }),
    customer.patch(path, { headers: { host: 'x' } }),
    customer.get('/v1/event-types'),
    customer.get('/v1/keys'),
    customer.get('/v1/tenants/default'),
  ]);
  const [mail] = await smtp.received('words@example.com');
  // Headers that were really sent keep their names, and a 404 repeats the path that was asked for.
  const texts = [streamed, mail.text!, mail.html as string, ...answers.map(({ text }) => text)].map((text) =>
    text.replaceAll('"user-agent":"Hooklane"', '').replace(`${base}/nothing`, ''),
  );
  expect(texts.filter((text) => OPERATORS_WORDS.test(text))).toEqual([]);
  expect(answers.filter(({ text }) => /"response":"[^"]*only ports allowed/.test(text))).toHaveLength(3);
  expect(mail.text).toContain('but the only ports allowed are');
  expect(barred.connections).toBe(0);

  const { data } = await succeed(customer.get(`${base}/audit`));
  expect(new Set(data.map(({ actor }: any) => actor.name))).toEqual(new Set([BRANDING.name]));
});

test('a test event of no known type is not named after Hooklane', async () => {
  await brand();
  await succeed((await server.tenant()).post('/subscriptions/test', { url: receiver.url }));
  expect(receiver.requests.at(-1)!.json.type).toBe('webhook.test');
});

test("an email is the brand's, with its logo attached and one button that leads to the application", async () => {
  await brand({ name: HOSTILE_NAME });
  const tenant = await server.tenant({ name: 'Initech <i>', notifyEmails: ['owner@example.com'] });
  const subscription = await tenant.subscribe({ name: 'Orders', url: receiver.url });
  const { timestamp } = await succeed(tenant.get(`/events/${await tenant.publish()}`));

  const [mail] = await smtp.received('owner@example.com');
  const link = `https://app.example.com/${tenant.id}/webhooks?endpoint=${subscription.id}`;
  const keptUntil = new Date(Date.parse(timestamp) + 30 * 86_400_000).toISOString().slice(0, 16).replace('T', ' ');
  expect(mail.from!.value).toEqual([{ name: HOSTILE_NAME, address: 'hooks@example.com' }]);
  expect(mail.recipients).toEqual(['owner@example.com']);
  expect(mail.text).toContain('We have stopped sending to the endpoint “Orders” of Initech <i>.');
  expect(mail.text).toContain(`Do so by ${keptUntil} UTC`);
  expect(mail.text).toContain(`Reactivate the endpoint:\n${link}\n`);
  expect((mail.html as string).match(/(?<=href=")[^"]+/g)).toEqual([link, BRANDING.supportUrl]);
  expect(mail.html).not.toMatch(/<[bi]>/);
  expect(mail.attachments).toMatchObject([{ contentType: 'image/png', related: true, content: PNG }]);
  // The parser puts an attachment in the place of the cid: URL that names it.
  expect(mail.html).toContain(`<img src="${BRANDING.logo}"`);
});

describe('a portal link', () => {
  test('lands where it is told, and looks as it is told', async () => {
    const tenant = await server.tenant();
    const { url, token } = await linkFor(tenant, { embed: true, theme: 'dark', subscription: '../a#b' });
    expect(url).toBe(`${server.url}/tenants/${tenant.id}/endpoints/..%2Fa%23b#token=${token}&embed=true&theme=dark`);
    for (const bad of [{ returnUrl: 'javascript:alert(1)' }, { theme: 'blue' }, { subscription: '..' }]) {
      expect((await tenant.post('/portal-links', bad)).body.errors).toMatchObject([{ path: Object.keys(bad)[0] }]);
    }
  });

  test('creates its tenant only when asked, once, and changes none that exists', async () => {
    const app = server.as((await createKey(server, 'app')).key);
    const create = (id: string, query = '?createTenant=true', body = {}) =>
      app.post(`/v1/tenants/${id}/portal-links${query}`, body);
    expect((await create('fresh', '')).status).toBe(404);
    expect((await create('fresh', undefined, { theme: 'blue' })).status).toBe(422);
    expect((await create('%20fresh')).status).toBe(422);
    expect((await server.get('/v1/tenants/fresh')).status).toBe(404);

    const links = await Promise.all([1, 2, 3].map(() => succeed(create('fresh'))));
    expect((await succeed(server.as(links[2].token).get('/v1/me'))).tenants).toEqual(['fresh']);
    await succeed(server.put('/v1/tenants/fresh', { name: 'Fresh', alias: 'other-name' }));
    const byAlias = await succeed(create('other-name'));
    expect((await succeed(server.as(byAlias.token).get('/v1/me'))).tenants).toEqual(['fresh']);
    expect((await succeed(server.get('/v1/tenants/fresh'))).name).toBe('Fresh');
  });

  test("stays out of the tenant's audit log, unless it is asked for", async () => {
    const tenant = await server.tenant();
    const { id } = await linkFor(tenant);
    const actions = async (path: string) => (await succeed(server.get(path))).data.map(({ action }: any) => action);
    expect(await actions(`/v1/tenants/${tenant.id}/audit`)).toEqual(['tenant.created']);
    expect(await actions(`/v1/tenants/${tenant.id}/audit?resourceId=${id}`)).toEqual(['portal-link.created']);
    expect((await actions('/v1/audit'))[0]).toBe('portal-link.created');
  });

  // Last, as it moves the server's clock.
  test('says where it leads back to, also once it has expired', async () => {
    await brand();
    const tenant = await server.tenant();
    const links = [await linkFor(tenant, { returnUrl: 'https://example.com/back' }), await linkFor(tenant)];
    const returnUrls = ['https://example.com/back', `https://app.example.com/${tenant.id}/webhooks?endpoint=`];
    const answers = () => Promise.all(links.map(({ token }) => server.as(token).get('/v1/me')));
    expect(await answers()).toMatchObject(returnUrls.map((returnUrl) => ({ status: 200, body: { returnUrl } })));
    await server.advance(2 * 3_600_000);
    expect(await answers()).toMatchObject(returnUrls.map((returnUrl) => ({ status: 401, body: { returnUrl } })));
  });
});
