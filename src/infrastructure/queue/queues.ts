import { setTimeout as pause } from 'node:timers/promises';
import { seconds } from '../../core/time/duration.js';

/** Jobs that say "these lanes have work". */
export const LANES_QUEUE = 'lanes';
/** Background jobs: email, replays, retention. */
export const BACKGROUND_JOBS_QUEUE = 'chores';

/** How long an idle worker waits for a job before it asks again. It is short so that a silent store shows soon. */
export const LONGEST_BLOCK = seconds(2);
/** After any failure. The libraries' own back-offs are either none, or grow to many seconds. */
export const RETRY_DELAY = seconds(1);

const QUEUE_TIMEOUT = seconds(2);

/** While Redis is away its client queues commands without end. Nothing here is worth waiting that long for. */
export async function withTimeout(command: Promise<unknown>): Promise<void> {
  const finished = new AbortController();
  const timedOut = pause(QUEUE_TIMEOUT, undefined, { signal: finished.signal }).then(() => {
    throw new Error('The queue did not answer');
  });
  await Promise.race([command, timedOut]).finally(() => finished.abort());
}
