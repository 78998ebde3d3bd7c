import type { Page } from 'playwright-core';
import { succeed } from '../support/api.js';
import type { Receiver } from '../support/receiver.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { button, dialog, endpointPath, expectAccessible, field, link, open, openAs, see } from './browser.js';

const MANAGE_URL = 'https://app.example.com/{tenant}/webhooks?endpoint={subscription}';
// The name's markup is to stay text, and the colour is the hardest to read on a light page.
const BRANDING = { name: 'Acme <b>Mail</b>', color: '#ffee00', manageUrl: MANAGE_URL };
const OPERATORS_WORDS = /.{0,40}(hooklane|\badmin|operator|mail server|\/docs|openapi|\/v1\/).{0,40}/gi;
// Names of headers that are really sent, where they are shown with their values.
const SENT_HEADERS = /^(hooklane-[a-z-]+: |user-agent: Hooklane$)/gm;

let server: Server;
let receiver: Receiver;
/** On a port that the server does not allow. */
let barred: Receiver;

beforeAll(async () => {
  [receiver, barred] = [await startReceiver(410), await startReceiver()];
  server = await startServer({ HOOKLANE_ALLOW_PORTS: String(receiver.port) });
});

test('an admin sees the branding while typing it, and in the portal once it is saved', async () => {
  const page = await open(`${server.url}/branding#token=${ADMIN_KEY}`);
  await field(page, 'Name').fill(BRANDING.name);
  await field(page, 'Colour').fill(BRANDING.color);
  await field(page, 'Your webhooks page').fill('javascript:alert(1)');
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1" onload="alert(1)"><rect width="1" height="1"/></svg>';
  await field(page, 'Logo file').setInputFiles({
    name: 'logo.svg',
    mimeType: 'image/svg+xml',
    buffer: Buffer.from(svg),
  });
  for (const preview of await page.getByRole('figure').all()) {
    await see(preview, BRANDING.name);
    await preview.locator('img[src^="data:image/png"]').waitFor();
  }
  await button(page, 'Save').click();
  await see(page, 'Must be a URL that starts with https://');
  expect(await page.title()).toBe('Branding · Hooklane');

  await field(page, 'Your webhooks page').fill(MANAGE_URL);
  await button(page, 'Save').click();
  await see(page.getByRole('navigation'), BRANDING.name);
  const saved = await succeed(server.get('/v1/branding'));
  expect(saved).toEqual({ ...BRANDING, logo: expect.stringMatching(/^data:image\/png/), supportUrl: null });
  expect(await page.title()).toBe(`Branding · ${BRANDING.name}`);
  expect(await page.locator('link[rel="icon"]').getAttribute('href')).toBe(saved.logo);
  await expectAccessible(page);
});

/** All that can be read on the page, folded or not, with its title, hints and links. */
async function expectCustomersWords(page: Page) {
  await page.locator('.mantine-Skeleton-root').first().waitFor({ state: 'detached' });
  const text = await page.evaluate<string>(`{
    for (const fold of document.querySelectorAll('details')) fold.open = true;
    const hints = [...document.body.querySelectorAll('*')].flatMap((element) =>
      ['title', 'aria-label', 'placeholder', 'alt', 'href', 'src'].map((name) => element.getAttribute(name) ?? ''));
    const choices = [...document.querySelectorAll('option')].map(({ text }) => text);
    [document.title, document.body.innerText, ...hints.filter((hint) => !hint.startsWith('data:')), ...choices].join('\\n');
  }`);
  expect(text).toContain(BRANDING.name);
  expect([page.url(), text.replace(SENT_HEADERS, '').match(OPERATORS_WORDS)]).toEqual([page.url(), null]);
}

test("no page of a customer's names Hooklane, a setting or an admin", async () => {
  await succeed(server.put('/v1/branding', BRANDING));
  const tenant = await server.tenant();
  const subscription = await tenant.subscribe({ url: receiver.url });
  await tenant.subscribe({ url: receiver.url, eventTypes: ['other'] });
  const event = await tenant.publish();
  await subscription.becomes('failed');
  const [attempt] = await subscription.attempts();
  const [entry] = (await succeed(tenant.get('/audit'))).data;
  const [root, endpoint] = [`/tenants/${tenant.id}`, endpointPath(tenant, subscription)];

  const page = await openAs(tenant, endpoint);
  await button(page, 'Send test').click();
  await button(dialog(page), 'Send').click();
  await see(dialog(page), 'webhook.test');
  await expectCustomersWords(page);

  await succeed(server.put('/v1/event-types/email.sent', { description: 'It was sent.', example: { to: 'dana' } }));
  await succeed(server.put('/v1/event-types/hooklane.subscription.failed', { description: 'It failed.' }));
  // Each text is one that the page before lacks.
  for (const [path, text] of [
    [`${root}/endpoints`, 'Add endpoint'],
    [`${endpoint}?delivery=${event}`, 'The endpoint answered 410'],
    [`${endpoint}/live`, 'Listening'],
    [`${endpoint}/attempts?attempt=${attempt.id}`, 'webhook-signature'],
    [`${endpoint}/replays`, 'No replays'],
    [`${endpoint}/signing`, 'Rotate'],
    [`${endpoint}/details`, 'At once'],
    [`${endpoint}/edit`, 'Save changes'],
    [`${root}/events`, event],
    [`${root}/notifications`, 'Not sent'],
    [`${root}/events/${event}`, 'email.sent'],
    [`${root}/audit?entry=${entry.id}`, '(API key'],
    ['/catalog?type=email.sent', 'webhook-signature'],
    ['/keys', 'Not allowed'],
    ['/tenants/another/endpoints', 'There is no tenant'],
    [`${root}/endpoints/new`, 'It was sent.'],
  ]) {
    await page.evaluate(`history.pushState(null, '', ${JSON.stringify(path)})`);
    await see(page, text);
    await expectCustomersWords(page);
  }
  await field(page, 'URL').fill(barred.url);
  await page.getByRole('checkbox', { name: 'email.sent' }).check();
  await button(page, 'Add endpoint').click();
  await see(page, 'the only ports allowed are');
  await expectCustomersWords(page);
  await expectAccessible(page);

  await button(page, 'Sign out').click();
  await see(page, 'To manage your webhooks');
  await expectCustomersWords(page);
}, 120_000);

test('an expired or revoked link leads back to the application, and only staff find the form for a key', async () => {
  await succeed(server.put('/v1/branding', BRANDING));
  const tenant = await server.tenant();
  const expired = await succeed(tenant.post('/portal-links', { returnUrl: 'https://app.example.com/back' }));
  const revoked = await succeed(tenant.post('/portal-links', { subscription: 'sub_1', theme: 'dark' }));
  await succeed(tenant.delete(`/portal-links/${revoked.id}`));
  await succeed(tenant.post('/portal-links/expire'));

  for (const [{ url }, text, returnUrl] of [
    [expired, 'This link has expired.', 'https://app.example.com/back'],
    [revoked, 'This link no longer works.', `https://app.example.com/${tenant.id}/webhooks?endpoint=sub_1`],
  ]) {
    const page = await open(url);
    await see(page, text);
    await page.reload();
    expect(await link(page, `Back to ${BRANDING.name}`).getAttribute('href')).toBe(returnUrl);
    expect([await page.locator('input').count(), await link(page, 'Staff sign-in').count()]).toEqual([0, 0]);
    await expectCustomersWords(page);
    await expectAccessible(page);
  }

  const page = await open(server.url);
  await link(page, 'Staff sign-in').click();
  await field(page, 'API key or portal link').fill(ADMIN_KEY);
  await button(page, 'Sign in').click();
  await link(page, 'Branding').click();
  await button(page, 'Remove the branding').click();
  await button(dialog(page), 'Remove').click();
  await see(page.getByRole('navigation'), 'Hooklane');
});
