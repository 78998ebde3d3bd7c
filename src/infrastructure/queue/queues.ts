import { setTimeout as pause } from 'node:timers/promises';
import { seconds } from '../../core/time/duration.js';

/** Jobs that say "these lanes have work". */
export const LANES_QUEUE = 'lanes';
/** Background jobs: email, replays, retention. */
export const BACKGROUND_JOBS_QUEUE = 'chores';

const QUEUE_TIMEOUT = seconds(2);

/** While Redis is away its client queues commands without end. Nothing here is worth waiting that long for. */
export async function withTimeout(command: Promise<unknown>): Promise<void> {
  const finished = new AbortController();
  const timedOut = pause(QUEUE_TIMEOUT, undefined, { signal: finished.signal }).then(() => {
    throw new Error('The queue did not answer');
  });
  await Promise.race([command, timedOut]).finally(() => finished.abort());
}
