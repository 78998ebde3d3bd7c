import { keep, recall } from './storage.js';

// Time to fetch a portal link from the application, which opens in another tab.
const PATIENCE = 15 * 60_000;

/** Notes the page that a signed-out visitor wanted, such as the endpoint in a notification. */
export function noteDestination(): void {
  if (location.pathname.startsWith('/tenants/'))
    keep('localStorage', 'destination', `${Date.now()} ${location.pathname}`);
}

export function notedDestination(): string | undefined {
  const [time, path] = recall('localStorage', 'destination')?.split(' ') ?? [];
  return Date.now() - Number(time) < PATIENCE ? path : undefined;
}

export const forgetDestination = (): void => keep('localStorage', 'destination', null);
