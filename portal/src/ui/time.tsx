import { type ReactNode, useSyncExternalStore } from 'react';
import { formatTimeSpan } from '../text/quantities.js';

const FULL = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'long' });
const SHORT = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  hourCycle: 'h23',
});

const ticks = new EventTarget();
setInterval(() => ticks.dispatchEvent(new Event('tick')), 1000);

function onTick(listener: () => void): () => void {
  ticks.addEventListener('tick', listener);
  return () => ticks.removeEventListener('tick', listener);
}

function distanceTo(at: string): string {
  const ahead = Date.parse(at) - Math.floor(Date.now() / 1000) * 1000;
  if (Math.abs(ahead) < 2000) return 'now';
  return ahead > 0 ? `in ${formatTimeSpan(ahead, ahead < 3_600_000 ? 1 : 2)}` : `${formatTimeSpan(-ahead, 1)} ago`;
}

/** Such as "5m ago", kept up to date. */
export function RelativeTime({ at }: { at: string }): ReactNode {
  const distance = useSyncExternalStore(onTick, () => distanceTo(at));
  return (
    <time dateTime={at} title={FULL.format(new Date(at))}>
      {distance}
    </time>
  );
}

/** In the reader's time zone, with UTC on hovering, for comparing with logs. */
export function Timestamp({ at }: { at: string }): ReactNode {
  return (
    <time dateTime={at} title={at}>
      {SHORT.format(new Date(at))}
    </time>
  );
}
