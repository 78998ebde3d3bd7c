import { writeStored, readStored } from './storage.js';

// Time to fetch a portal link from the application, which opens in another tab.
const MAX_AGE_MS = 15 * 60_000;

/** Notes the page that a signed-out visitor wanted, such as the endpoint in a notification. */
export function noteDestination(path: string): void {
  if (path.startsWith('/tenants/')) writeStored('localStorage', 'destination', `${Date.now()} ${path}`);
}

export function notedDestination(): string | undefined {
  const [time, path] = readStored('localStorage', 'destination')?.split(' ') ?? [];
  return Date.now() - Number(time) < MAX_AGE_MS ? path : undefined;
}

export const forgetDestination = (): void => writeStored('localStorage', 'destination', null);
