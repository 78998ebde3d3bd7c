import { setTimeout as pause } from 'node:timers/promises';

/** Polls until `check` returns something truthy, and returns that. A throw, such as a failed `expect`, means "not yet". */
export async function waitFor<T>(check: () => T | Promise<T>, timeoutMs = 30_000) {
  const timedOut = new Error(`Still waiting after ${timeoutMs} ms for: ${check.toString()}`);
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      const result = await check();
      if (result) return result;
    } catch (error) {
      timedOut.cause = error;
    }
    if (Date.now() > deadline) throw timedOut;
    await pause(20);
  }
}
