import type { ReactNode } from 'react';
import type { Attempt, Delivery, Subscription } from '../api/types.js';
import { NO_VALUE } from '../text/quantities.js';
import { finalStatusText } from '../text/reasons.js';
import { Tag } from '../ui/tag.js';
import { RelativeTime } from '../ui/time.js';

export function AttemptOutcome({ attempt: { outcome, statusCode } }: { attempt: Attempt }): ReactNode {
  const succeeded = outcome === 'succeeded';
  return (
    <Tag tone={succeeded ? 'good' : 'bad'}>
      {statusCode === null ? 'Failed' : `${statusCode} ${succeeded ? 'OK' : 'Failed'}`}
    </Tag>
  );
}

/** The latest news of a delivery, on one line. */
export function LastResult({ delivery, to }: { delivery: Delivery; to: Subscription | undefined }): ReactNode {
  const { status, lastError, lastStatusCode, nextAttemptAt } = delivery;
  const text =
    (status === 'skipped' ? finalStatusText(delivery) : lastError?.message) ??
    (lastStatusCode ? `Answered ${lastStatusCode}` : finalStatusText(delivery));
  return (
    <span className="clip muted" title={text}>
      {nextAttemptAt ? (
        <>
          <NextAttemptTime at={nextAttemptAt} to={to} />
          {text && ` · ${text}`}
        </>
      ) : (
        text || NO_VALUE
      )}
    </span>
  );
}

export const isHeld = ({ status }: Subscription): boolean => status !== 'active' && status !== 'failing';

export function NextAttemptTime({ at, to }: { at: string; to: Subscription | undefined }): ReactNode {
  if (to && isHeld(to)) return `Waits for the endpoint to be ${to.status === 'paused' ? 'resumed' : 'active again'}`;
  return (
    <>
      Due <RelativeTime at={at} />
    </>
  );
}
