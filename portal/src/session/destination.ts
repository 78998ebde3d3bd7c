import { keep, recall } from './storage.js';

// Time to fetch a portal link from the application, which opens in another tab.
const PATIENCE = 15 * 60_000;

/** Notes the page that a signed-out visitor wanted, such as the endpoint in a notification. */
export function noteDestination(path: string): void {
  if (path.startsWith('/tenants/')) keep('localStorage', 'destination', `${Date.now()} ${path}`);
}

export function notedDestination(): string | undefined {
  const [time, path] = recall('localStorage', 'destination')?.split(' ') ?? [];
  return Date.now() - Number(time) < PATIENCE ? path : undefined;
}

export const forgetDestination = (): void => keep('localStorage', 'destination', null);
