import { existsSync } from 'node:fs';
import path from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { type Browser, type BrowserContext, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { succeed, type TenantApi } from '../support/api.js';
import { atEnd } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
// The browser is to reach nothing but the servers that a test has started.
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

let browser: Browser;
const contexts: BrowserContext[] = [];
const faults: string[] = [];

beforeAll(async () => {
  const onPath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => NAMES.map((name) => path.join(folder, name)));
  const executablePath = process.env.CHROMIUM_PATH ?? onPath.find((file) => existsSync(file));
  if (!executablePath) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM_PATH.');
  browser = await chromium.launch({ executablePath, args: QUIET });
  atEnd(() => browser.close());
});

afterEach(async () => {
  await Promise.all(contexts.splice(0).map((context) => context.close()));
  expect(takeFaults()).toEqual([]);
});

/** What has gone wrong in any page so far. A test fails if it leaves any. */
export const takeFaults = () => faults.splice(0);

interface OpenOptions extends BrowserContextOptions {
  /** Other servers that the page may ask. */
  origins?: string[];
}

/** Opens a URL in a fresh profile, and watches it for exceptions, policy violations, strangers and leaked tokens. */
export async function open(url: string, { origins = [], ...options }: OpenOptions = {}) {
  const context = await browser.newContext({ reducedMotion: 'reduce', ...options });
  contexts.push(context);
  context.setDefaultTimeout(20_000);
  const tokens = new Set<string>();
  context.on('weberror', (error) => faults.push(`Exception: ${error.error().message}`));
  context.on('console', (message) => {
    if (/Content.Security.Policy/i.test(message.text())) faults.push(`Policy: ${message.text()}`);
  });
  context.on('request', (request) => {
    const { origin, pathname, search } = new URL(request.url());
    const token = request.headers().authorization as string | undefined;
    if (token) tokens.add(token.replace('Bearer ', ''));
    if (![new URL(url).origin, ...origins].includes(origin)) faults.push(`Another origin: ${origin}`);
    if ([...tokens].some((known) => (pathname + search).includes(known))) faults.push(`A token in ${pathname}`);
  });
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

/** Opens a path of the portal with a new portal link for the tenant. */
export async function openAs(tenant: TenantApi, where = '/', link: object = {}) {
  const { token } = await succeed(tenant.post('/portal-links', link));
  return open(`${new URL(tenant.url).origin}${where}#token=${token}`);
}

export const endpointPath = (tenant: TenantApi, { id }: { id: string }) => `/tenants/${tenant.id}/endpoints/${id}`;

type Scope = Pick<Page, 'getByRole' | 'getByText' | 'getByLabel'>;

export const button = (scope: Scope, name: string) => scope.getByRole('button', { name, exact: true });
export const link = (scope: Scope, name: string) => scope.getByRole('link', { name, exact: true });
export const field = (scope: Scope, name: string) => scope.getByLabel(name, { exact: true }).first();
export const dialog = (scope: Scope) => scope.getByRole('dialog').last();
export const see = (scope: Scope, text: string | RegExp) =>
  scope.getByText(text).filter({ visible: true }).first().waitFor();
export const unfold = (page: Page, title: string) => page.locator('summary').getByText(title, { exact: true }).click();

export async function expectAccessible(page: Page) {
  for (const frame of page.frames()) {
    await frame.locator('.mantine-Skeleton-root').first().waitFor({ state: 'detached' });
    // Colours that are still fading in would be measured as too faint.
    // Polled from here, since waitForFunction needs eval in the page, which the policy forbids.
    await waitFor(() => frame.evaluate<boolean>('document.getAnimations().length === 0'));
  }
  const { violations } = await new AxeBuilder({ page })
    // It is quicker, but does not look into a frame of another origin.
    .setLegacyMode(page.frames().length === 1)
    .options({ resultTypes: ['violations'] })
    .analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id} at ${page.url()}: ${html} ${failureSummary}`),
    ),
  ).toEqual([]);
}
