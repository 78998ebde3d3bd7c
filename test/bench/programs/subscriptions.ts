// Tenants and subscriptions are numbered, so that every program can work out their names, URLs and secrets.
import { createHash } from 'node:crypto';

export const tenantOf = (number: number) => `tenant-${number}`;

export function subscriptionOf(number: number, receiverUrl: string) {
  return { url: `${receiverUrl}/${number}`, secret: secretOf(number) };
}

export const secretOf = (number: number) => `whsec_${createHash('sha256').update(String(number)).digest('base64')}`;

/** What Svix's API calls the application's uid. */
export const aliasOf = (tenant: number) => `customer-${tenant}`;
