import { hours } from '../../core/time/duration.js';
import type { NoticeKind } from '../../resources/journal/notice.entity.js';

// An endpoint that flaps all day costs its owner two emails an hour at most: one warning, and one all-clear.
const QUIET_PERIOD = hours(1);

export interface NoticeHistory {
  kind: NoticeKind;
  createdAt: number;
  /** Whether the subscription's status has changed again since this notice. */
  outdated: boolean;
  /** The last change of status that its owner was emailed about. */
  lastTold: NoticeKind | null;
  /** When the last `failing` email went out. */
  lastWarnedAt: number | null;
}

export type DampingDecision = { kind: 'send' } | { kind: 'hold'; until: number } | { kind: 'drop' };

/**
 * A warning that closely follows another is held until the quiet period ends, and sent then if it is still true.
 * An all-clear is dropped only when the last email was one too. So the last email always comes to match the state.
 */
export function decideDamping(
  { kind, createdAt, outdated, lastTold, lastWarnedAt }: NoticeHistory,
  now: number,
): DampingDecision {
  if (kind === 'recovered' && lastTold === 'recovered') return { kind: 'drop' };
  const until = (lastWarnedAt ?? -Infinity) + QUIET_PERIOD;
  if (kind !== 'failing' || createdAt >= until) return { kind: 'send' };
  if (outdated) return { kind: 'drop' };
  return now < until ? { kind: 'hold', until } : { kind: 'send' };
}
