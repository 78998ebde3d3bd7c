import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLadders } from '../api/reference.js';
import { durationMs, plural, formatTimeSpan } from '../text/quantities.js';

// One row of the form. A longer ladder is drawn with a gap before its last attempt.
const MOST_STEPS = 10;

/** When each attempt is made, counted from the first. */
export function RetryTimeline({
  schedule,
  maxAttempts,
}: {
  schedule: string | string[];
  maxAttempts: number | undefined;
}): ReactNode {
  const ladders = useLadders();
  const given = typeof schedule === 'string' ? ladders.find(({ name }) => name === schedule)?.delays : schedule;
  const delays = given?.map(durationMs);
  if (!delays || delays.some(Number.isNaN)) return null;

  const attempts = Math.max(1, maxAttempts ?? delays.length + 1);
  // Past the end of the ladder, its last delay repeats.
  const timeOf = (attempt: number): number =>
    delays.slice(0, attempt - 1).reduce((sum, delay) => sum + delay, 0) +
    Math.max(0, attempt - 1 - delays.length) * (delays.at(-1) ?? 0);
  const drawn = Array.from({ length: Math.min(attempts, MOST_STEPS) }, (_, index) =>
    index === MOST_STEPS - 1 ? attempts : index + 1,
  );
  return (
    <div>
      <ol className="ladder" aria-label="Attempts">
        {drawn.map((attempt, index) => (
          <li key={attempt}>
            <b>{attempt === 1 ? 'At once' : formatTimeSpan(timeOf(attempt))}</b>
            <div className="muted">
              {attempt > index + 1 && '… '}#{attempt}
            </div>
          </li>
        ))}
      </ol>
      <Text size="xs" c="dimmed" mt={8}>
        {attempts === 1
          ? 'One attempt, and no retry.'
          : `Up to ${plural(attempts, 'attempt')} over ${formatTimeSpan(timeOf(attempts))}.`}
      </Text>
    </div>
  );
}
