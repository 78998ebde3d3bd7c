import { z } from 'zod';
import { durationMs, durationSchema } from '../time/duration.js';
import { LADDERS } from './ladders.js';

export interface RetryPolicy {
  /** Milliseconds before each retry. There is one attempt more than there are delays. */
  delays: number[];
  /** The largest share by which a delay is lengthened at random. */
  jitter: number;
}

const DEFAULT_LADDER = 'standard';

// Enough to spread the retries of one outage, little enough that a published ladder stays true.
const DEFAULT_JITTER = 0.1;

// More than twice the longest named ladder. A longer run of equal delays is what `maxAttempts` is for.
const MAX_DELAYS = 100;

// Every attempt is a row of history. This many is a retry every five minutes for over three days.
const MAX_ATTEMPTS = 1000;

// The default retention period, after which there is no event left to send.
const LONGEST_DELAY = '30d';

const LADDER_NAMES = [...LADDERS.keys()];
const SCHEDULE_EXPECTED = `must be the name of a ladder (${LADDER_NAMES.join(', ')}) or a list of durations, such as ["5s", "1m"]`;

const scheduleSchema = z.union(
  [
    z
      .string()
      .refine((name) => LADDERS.has(name), SCHEDULE_EXPECTED)
      .meta({ enum: LADDER_NAMES }),
    z.array(durationSchema('0s', LONGEST_DELAY)).max(MAX_DELAYS, `must list at most ${MAX_DELAYS} delays`),
  ],
  SCHEDULE_EXPECTED,
);

export const retrySchema = z
  .strictObject({
    schedule: scheduleSchema.optional().describe('A named ladder, or the delay before each retry.'),
    maxAttempts: z
      .int(`must be a whole number from 1 to ${MAX_ATTEMPTS.toLocaleString('en')}`)
      .min(1)
      .max(MAX_ATTEMPTS)
      .optional()
      .describe('Counts the first attempt. Cuts the ladder short, or repeats its last delay.'),
    jitter: z
      .number('must be a number from 0 to 1')
      .min(0)
      .max(1)
      .optional()
      .describe('The largest share by which a delay is lengthened at random.'),
    catchUp: z
      .boolean('must be true or false')
      .optional()
      .describe('Whether waiting retries go at once when a failing endpoint recovers, or the URL changes.'),
  })
  .refine(({ schedule, maxAttempts = 1 }) => schedule?.length !== 0 || maxAttempts === 1, {
    path: ['maxAttempts'],
    error: 'must be 1 when the schedule is empty. Give the schedule a delay to repeat',
  });

export type RetrySettings = z.output<typeof retrySchema>;

export function retryPolicy(settings: RetrySettings | null | undefined): RetryPolicy {
  const { schedule = DEFAULT_LADDER, maxAttempts, jitter = DEFAULT_JITTER } = settings ?? {};
  const ladder = typeof schedule === 'string' ? LADDERS.get(schedule) : schedule;
  if (!ladder) throw new RangeError(`Not a ladder: ${JSON.stringify(schedule)}`);

  const delays = ladder.map(durationMs);
  const last = delays.at(-1);
  if (maxAttempts === undefined || last === undefined) return { delays, jitter };
  return { delays: Array.from({ length: maxAttempts - 1 }, (_, retry) => delays[retry] ?? last), jitter };
}

/** Milliseconds from the first attempt to the last, leaving out jitter and the time that attempts take. */
export function ladderLength(policy: RetryPolicy): number {
  return policy.delays.reduce((total, delay) => total + delay, 0);
}
