import { readFile } from 'node:fs/promises';
import { MultiTenantHooklane } from '@hooklane/sdk';
import { CATALOG } from './events.js';

interface SetUp {
  hooklaneUrl: string;
  adminKey: string;
  appUrl: string;
}

/** A step of the deployment, and the only code that holds the admin key. Returns a new key for the web tier. */
export async function setUpHooklane({ hooklaneUrl, adminKey, appUrl }: SetUp): Promise<string> {
  const hooklane = new MultiTenantHooklane({ url: hooklaneUrl, apiKey: adminKey });
  const logo = await readFile(new URL('../../../public/logo.png', import.meta.url), 'base64');

  await hooklane.branding.put({
    name: 'Acme Invoices',
    logo: `data:image/png;base64,${logo}`,
    color: '#0f766e',
    manageUrl: `${appUrl}/webhooks?endpoint={subscription}`,
    supportUrl: 'mailto:support@example.com',
  });
  await hooklane.subscriptionPolicy.put({
    defaults: { timeout: '15s' },
    editable: ['url', 'name', 'description', 'eventTypes', 'headers', 'notifyEmails'],
    formats: ['standard'],
    limits: { subscriptions: 10 },
  });
  for (const [type, definition] of Object.entries(CATALOG)) await hooklane.eventTypes.put(type, definition);

  return (await hooklane.keys.create({ name: 'Web tier', role: 'app' })).key;
}
