import type { Page } from 'playwright-core';
import { succeed } from '../support/api.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { button, dialog, endpointPath, expectAccessible, link, open, see } from './browser.js';

let server: Server;

beforeAll(async () => {
  server = await startServer();
  await succeed(server.put('/v1/event-types/email.sent', { description: 'It was sent.', example: { to: 'dana' } }));
});

/** A tenant with a failed endpoint, whose URL is too long for any column. */
async function troubledTenant() {
  const tenant = await server.tenant();
  const subscription = await tenant.subscribe({ url: `${(await startReceiver(410)).url}/${'long'.repeat(30)}` });
  const event = await tenant.publish({ data: { text: 'a', number: 1 } });
  await subscription.becomes('failed');
  return { root: `/tenants/${tenant.id}`, endpoint: endpointPath(tenant, subscription), subscription, event };
}

describe.each([
  ['light', 1280],
  ['dark', 390],
] as const)('in the %s theme at %i pixels', (colorScheme, width) => {
  const openAt = async (path: string) => {
    const page = await open(`${server.url}${path}#token=${ADMIN_KEY}`, {
      colorScheme,
      viewport: { width, height: 800 },
    });
    await page.locator('main h1').waitFor();
    return page;
  };

  async function expectSound(page: Page) {
    await expectAccessible(page);
    expect([page.url(), await page.evaluate('document.documentElement.scrollWidth')]).toEqual([page.url(), width]);
  }

  async function tour([first, ...rest]: string[]) {
    const page = await openAt(first);
    await expectSound(page);
    for (const path of rest) {
      const before = await page.locator('main h1').elementHandle();
      await page.evaluate(`history.pushState(null, '', ${JSON.stringify(path)})`);
      await before.waitForElementState('hidden');
      await page.locator('main h1').waitFor();
      await expectSound(page);
    }
  }

  test("an admin's pages are accessible and fit", async () => {
    await troubledTenant();
    await tour([
      '/',
      '/search?q=127',
      '/tenants',
      '/keys',
      '/branding',
      '/catalog',
      '/policy',
      '/notifications',
      '/audit',
    ]);
  });

  test("a tenant's pages are accessible and fit", async () => {
    const { root, endpoint, event } = await troubledTenant();
    const paths = ['endpoints', 'endpoints/new', 'events', `events/${event}`, 'publish', 'settings'];
    await tour([...paths.map((path) => `${root}/${path}`), `${endpoint}/edit`]);
  });

  test("an endpoint's tabs are accessible and fit", async () => {
    const { endpoint, subscription } = await troubledTenant();
    await succeed(subscription.post('/replays', { since: new Date(Date.now() - 60_000), only: 'missing' }));
    const page = await openAt(endpoint);
    for (const [tab, text] of Object.entries({
      Deliveries: 'email.sent',
      Attempts: '410 Failed',
      Live: 'Listening',
      Replays: 'events checked',
      Signing: 'npm install standardwebhooks',
      Details: 'At once',
    })) {
      await link(page, tab).click();
      await see(page, text);
      await expectSound(page);
    }
  });
});

test('an endpoint can be found and reactivated by keyboard alone', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver(410)];
  const subscription = await tenant.subscribe({ name: 'Orders', url: receiver.url });
  await tenant.publish();
  await subscription.becomes('failed');
  receiver.answer = 200;

  const page = await open((await succeed(tenant.post('/portal-links'))).url);
  const focused = page.locator(':focus');
  const tabToAndPress = async (target: typeof focused) => {
    await target.waitFor();
    // More presses than a page has stops.
    for (let left = 40; left > 0 && (await target.and(focused).count()) === 0; left--) await page.keyboard.press('Tab');
    expect(await target.and(focused).count()).toBe(1);
    await page.keyboard.press('Enter');
  };
  await tabToAndPress(page.getByRole('link', { name: 'Orders' }));
  await tabToAndPress(button(page, 'Reactivate'));
  await dialog(page).getByRole('radio').and(focused).waitFor();
  await tabToAndPress(button(dialog(page), 'Reactivate'));
  await subscription.deliveries('succeeded');
});
