import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { Api, succeed, TenantApi } from '../support/api.js';
import { freePort } from '../support/free-port.js';
import { createDatabase } from '../support/postgres.js';
import { cleanEnv } from '../support/server.js';
import { MailServer } from '../support/smtp.js';
import { atEnd } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { button, field, link, open } from './browser.js';

const START = fileURLToPath(new URL('../../examples/saas/start.js', import.meta.url));
export const PASSWORD = 'a long password';

export type Example = Awaited<ReturnType<typeof startExample>>;

/** Starts examples/saas as its one command does, on the tests' PostgreSQL and with a mail server of theirs. */
export async function startExample(env: Record<string, string> = {}) {
  const [database, smtp, port] = [await createDatabase(), await new MailServer().listen(), await freePort()];
  atEnd(() => Promise.all([database.drop(), smtp.close()]));
  const child = spawn(process.execPath, [START], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: {
      ...cleanEnv(),
      PORT: String(port),
      DATABASE_URL: database.url,
      HOOKLANE_PORT: '0',
      HOOKLANE_SMTP_URL: smtp.env.HOOKLANE_SMTP_URL,
      ...env,
    },
  });
  const exited = once(child, 'exit');
  atEnd(() => (child.kill(), exited));
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output += text));
  await waitFor(() => output.includes('/#token=') || child.exitCode !== null, 110_000);
  if (child.exitCode !== null) throw new Error(`The example ended with ${child.exitCode}: ${output}`);
  const [, hooklaneUrl, adminKey] = /(\S+)\/#token=(\w+)/.exec(output)!;
  return { appUrl: `http://localhost:${port}`, hooklane: new Api(() => hooklaneUrl, adminKey), smtp };
}

export const openApp = ({ appUrl, hooklane }: Example, url: string, options?: BrowserContextOptions) =>
  open(new URL(url, appUrl).href, { ...options, origins: [hooklane.url] });

export async function signUp(example: Example, company: string, options?: BrowserContextOptions) {
  const email = `owner@${company.toLowerCase()}.example`;
  const page = await openApp(example, '/', options);
  await field(page, 'Company').fill(company);
  await field(page, 'Email').fill(email);
  await field(page, 'Password').fill(PASSWORD);
  await button(page, 'Sign up').click();
  await button(page, 'Create invoice').waitFor();
  return { page, email, portal: page.frameLocator('iframe') };
}

export async function openWebhooks(page: Page) {
  await link(page, 'Webhooks').click();
  await link(page.frameLocator('iframe'), 'Audit log').waitFor();
}

export async function createInvoice(page: Page, customer: string) {
  await link(page, 'Invoices').click();
  await field(page, 'Customer').fill(customer);
  await field(page, 'Amount').fill('12.50');
  await button(page, 'Create invoice').click();
  await page.getByRole('cell', { name: customer }).waitFor();
}

export async function tenantNamed({ hooklane }: Example, company: string) {
  const { data } = await succeed(hooklane.get('/v1/tenants'));
  return new TenantApi(hooklane, data.find(({ name }: any) => name === company).id);
}
