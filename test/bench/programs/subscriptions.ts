// Tenants and subscriptions are numbered, so that every program can work out their names, URLs and secrets.
import { createHash } from 'node:crypto';

export const tenantOf = (number: number) => `tenant-${number}`;

export function subscriptionOf(number: number, receiverUrl: string) {
  return { url: `${receiverUrl}/${number}`, secret: secretOf(number) };
}

/** Over HTTPS, each subscription has a name and a loopback address of its own. */
export const SECURE_DOMAIN = 'bench.test';
export const hostOf = (number: number) => `hook-${number}.${SECURE_DOMAIN}`;
export const addressOf = (number: number) => `127.1.${Math.floor(number / 250)}.${(number % 250) + 1}`;

export const secretOf = (number: number) => `whsec_${createHash('sha256').update(String(number)).digest('base64')}`;

/** What Svix's API calls the application's uid. */
export const aliasOf = (tenant: number) => `customer-${tenant}`;
