import type { Locator, Page } from 'playwright-core';
import { Webhook } from 'standardwebhooks';
import { succeed } from '../support/api.js';
import { startReceiver } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { button, dialog, expectAccessible, field, link, open, see, takeFaults } from './browser.js';
import {
  createInvoice,
  type Example,
  openApp,
  openWebhooks,
  PASSWORD,
  signUp,
  startExample,
  tenantNamed,
} from './example.js';

const PHONE = { colorScheme: 'dark', viewport: { width: 390, height: 640 } } as const;

let example: Example;

beforeAll(async () => {
  example = await startExample();
}, 120_000);

const portalFrame = (page: Page) => page.frames()[1];

/** The types of the messages that the host page gets from now on, but for `resize`. */
async function listen(page: Page) {
  await page.evaluate(`heard = []; addEventListener('message', ({ data }) => heard.push(data.type))`);
  return async () => (await page.evaluate<string[]>('heard')).filter((type) => type !== 'resize');
}

async function expectFrameToFit(page: Page) {
  const overflow = `[document.documentElement.scrollHeight - innerHeight, document.documentElement.scrollWidth - innerWidth]`;
  await waitFor(async () => String(await portalFrame(page).evaluate(overflow)) === '0,0');
}

/** Its top is on the screen, without any scrolling. */
function expectInSight(page: Page, element: Locator) {
  return waitFor(async () => {
    const { y } = (await element.boundingBox())!;
    return y >= 0 && y < page.viewportSize()!.height - 30;
  });
}

test('a customer adds an endpoint, hears by email that it has failed, follows the button and reactivates it', async () => {
  const receiver = await startReceiver();
  const { page, portal, email } = await signUp(example, 'Initech');
  // Before the account has a tenant.
  await createInvoice(page, 'First');
  await openWebhooks(page);
  expect(await portal.locator('body').innerText()).not.toMatch(/Acme Invoices|Hooklane/);
  expect(await button(portal, 'Sign out').count()).toBe(0);
  await link(portal, 'Events').click();
  await see(portal, 'invoice.created');

  await link(portal, 'Endpoints').click();
  await link(portal, 'Add endpoint').click();
  await field(portal, 'URL').fill(receiver.url);
  await portal.getByRole('checkbox', { name: 'invoice.paid' }).check();
  await expectFrameToFit(page);
  await expectAccessible(page);
  await button(portal, 'Add endpoint').click();
  const secret = await field(dialog(portal), 'signing secret').innerText();
  await button(dialog(portal), 'Done').click();

  receiver.answer = 410;
  await link(page, 'Invoices').click();
  await button(page, 'Mark as paid').click();
  const [mail] = await example.smtp.received(email);
  expect(mail.from!.value[0].name).toBe('Acme Invoices');
  receiver.answer = 200;

  // On a phone, where nobody is signed in.
  const inbox = await startReceiver((_request, response) => {
    response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(mail.html);
  });
  const phone = await open(inbox.url, { ...PHONE, origins: [example.appUrl, example.hooklane.url] });
  await see(phone, 'of Initech');
  expect(await phone.evaluate('[document.images[0].naturalWidth, document.body.scrollWidth]')).toEqual([96, 390]);
  await expectAccessible(phone);
  await link(phone, 'Reactivate the endpoint').click();
  await field(phone, 'Email').fill(email);
  await field(phone, 'Password').fill(PASSWORD);
  await button(phone, 'Sign in').click();

  const onPhone = phone.frameLocator('iframe');
  await button(onPhone, 'Reactivate').click();
  await expectInSight(phone, dialog(onPhone));
  await expectAccessible(phone);
  await button(dialog(onPhone), 'Reactivate').click();
  const [, { body, headers }] = await receiver.received(2);
  expect(new Webhook(secret).verify(body, headers)).toMatchObject({
    type: 'invoice.paid',
    data: { customer: 'First' },
  });

  await link(onPhone, 'Audit log').click();
  await see(onPhone, 'subscription.reactivated');
  await see(onPhone, 'tenant.created');
  expect(await onPhone.locator('body').innerText()).not.toMatch(/portal-link\.created|hooklane|Web tier/i);
}, 120_000);

test('a half-filled form outlives its links, also when the application is away for a while', async () => {
  const receiver = await startReceiver();
  const { page, portal } = await signUp(example, 'Hooli');
  await openWebhooks(page);
  const tenant = await tenantNamed(example, 'Hooli');
  await link(portal, 'Add endpoint').click();
  await field(portal, 'URL').fill(receiver.url);
  await portal.getByRole('checkbox', { name: 'invoice.paid' }).check();
  const heard = await listen(page);

  // Renewed in time: a link of a few seconds gives its warning, and gets a successor from the application.
  const short = await succeed(tenant.post('/portal-links', { expiresIn: '8s' }));
  await page.evaluate(`frames[0].postMessage({ source: 'hooklane', type: 'token', token: '${short.token}' }, '*')`);
  await waitFor(async () => (await heard()).length >= 3);
  expect((await heard()).slice(0, 2)).toEqual(['renewed', 'expiring']);
  await waitFor(async () => (await example.hooklane.as(short.token).get('/v1/me')).status === 401);
  await waitFor(async () => (await heard()).at(-1) === 'renewed');

  // Not in time: the page leads back to the application, and returns as it was once that answers.
  await page.route('**/webhooks/link', (route) => route.fulfill({ status: 503 }));
  await succeed(tenant.post('/portal-links/expire'));
  await button(portal, 'Add endpoint').click();
  await see(portal, 'This link has expired.');
  expect(await link(portal, 'Back to Acme Invoices').getAttribute('href')).toBe(`${example.appUrl}/webhooks?endpoint=`);
  expect(await portal.locator('input').filter({ visible: true }).count()).toBe(0);
  await page.unroute('**/webhooks/link');
  await field(portal, 'URL').waitFor();
  expect(await field(portal, 'URL').inputValue()).toBe(receiver.url);

  // Without warning, as after a laptop's sleep: the refused request is sent again, and only once.
  await succeed(tenant.post('/portal-links/expire'));
  await button(portal, 'Add endpoint').click();
  await field(dialog(portal), 'signing secret').waitFor();
  expect((await succeed(tenant.get('/subscriptions'))).data).toMatchObject([{ eventTypes: ['invoice.paid'] }]);
}, 120_000);

test('far down a long page, a drawer and a toast are in sight, and the frame grows to hold the drawer', async () => {
  const { page, portal } = await signUp(example, 'Globex', PHONE);
  await openWebhooks(page);
  const tenant = await tenantNamed(example, 'Globex');
  const receiver = await startReceiver(({ json }) => (json.type === 'oldest' ? 500 : 200));
  const subscription = await tenant.subscribe({ url: receiver.url, retry: { schedule: ['1h'] } });
  await tenant.publish({ type: 'oldest', data: Array.from({ length: 40 }, (_, index) => index) });
  await succeed(tenant.post('/events/batch', { events: Array(20).fill({ type: 'later', data: 1 }) }));
  await page.goto(`${example.appUrl}/webhooks?endpoint=${subscription.id}`);

  await portal.getByRole('link', { name: 'oldest' }).click();
  expect(await page.evaluate('scrollY')).toBeGreaterThan(640);
  await expectInSight(page, dialog(portal));
  await waitFor(async () => {
    const [panel, frame] = [(await dialog(portal).boundingBox())!, (await page.locator('iframe').boundingBox())!];
    return panel.y + panel.height <= frame.y + frame.height;
  });
  await button(dialog(portal), 'Retry now').click();
  await expectInSight(page, portal.locator('.mantine-Notification-root'));
  await button(dialog(portal), 'Close').click();
  await link(portal, 'Notifications').click();
  await waitFor(async () => (await page.locator('iframe').boundingBox())!.height < 640);
  await expectFrameToFit(page);
}, 120_000);

test('only the listed host is heard, and a link for another tenant starts afresh', async () => {
  const { page, portal } = await signUp(example, 'Umbrella');
  await openWebhooks(page);
  await link(portal, 'Add endpoint').click();
  await field(portal, 'URL').fill('typed for Umbrella');
  const { url, token } = await succeed(example.hooklane.post('/v1/tenants/other/portal-links?createTenant=true'));
  const heard = await listen(page);
  const message = (fields: object) => JSON.stringify({ source: 'hooklane', ...fields });

  // Each side gets a message with the wrong origin, and one from the wrong window.
  const stranger = `{ data: ${message({ type: 'theme', theme: 'dark' })}, source: parent, origin: 'http://localhost:1' }`;
  await portalFrame(page).evaluate(`dispatchEvent(new MessageEvent('message', ${stranger}))`);
  const impostor = `{ data: ${message({ type: 'theme', theme: 'dark' })}, source: window, origin: '${example.appUrl}' }`;
  await portalFrame(page).evaluate(`dispatchEvent(new MessageEvent('message', ${impostor}))`);
  for (const from of [
    `source: frames[0], origin: 'http://localhost:1'`,
    `source: window, origin: '${example.hooklane.url}'`,
  ]) {
    const resize = `new MessageEvent('message', { data: ${message({ type: 'resize', height: 7 })}, ${from} })`;
    expect(await page.evaluate(`dispatchEvent(${resize}); document.querySelector('iframe').style.height`)).not.toBe(
      '7px',
    );
  }
  await page.evaluate(`frames[0].postMessage(${message({ type: 'token', token })}, '*')`);
  await see(portal, 'No endpoints yet');
  expect(portalFrame(page).url()).toBe(`${example.hooklane.url}/tenants/other/endpoints`);
  expect(await heard()).toEqual(['renewed']);
  expect(await portal.locator('html').getAttribute('data-mantine-color-scheme')).toBe('light');
  await page.evaluate(`frames[0].postMessage(${message({ type: 'theme', theme: 'dark' })}, '*')`);
  await portal.locator('html[data-mantine-color-scheme="dark"]').waitFor();

  const unlisted = await startReceiver((_request, response) => {
    response.writeHead(200, { 'content-type': 'text/html' }).end(`<iframe src="${url}&embed=true"></iframe>`);
  });
  await openApp(example, unlisted.url);
  expect(await waitFor(() => takeFaults().at(0))).toMatch(/^Policy: .*frame-ancestors/);
});

test('the example gives no link to a stranger or to another site, and signs in to none but its own pages', async () => {
  const post = (path: string, origin: string, body: Record<string, string>) =>
    fetch(example.appUrl.replace('localhost', '127.0.0.1') + path, {
      method: 'POST',
      headers: { origin },
      body: new URLSearchParams(body),
      redirect: 'manual',
    });
  const account = { company: 'Stark', email: 'owner@stark.example', password: PASSWORD };
  expect((await post('/webhooks/link', example.appUrl, {})).status).toBe(401);
  expect((await post('/sign-up', 'https://example.org', account)).status).toBe(403);
  expect((await post('/sign-up', example.appUrl, account)).status).toBe(303);
  expect((await post('/sign-in', example.appUrl, { ...account, password: 'wrong' })).status).toBe(401);
  const { headers } = await post('/sign-in', example.appUrl, { ...account, next: '//example.org' });
  expect(headers.get('location')).toBe('/invoices');
});
