import { hours, minutes } from '../../core/time/duration.js';
import type { NoticeKind } from '../../resources/journal/notice.entity.js';

// However short a subscription's window makes its outages, they cost its owner one warning an hour at most.
const QUIET_PERIOD = hours(1);
// Further successes can bring the end of an outage forward.
const LONGEST_HOLD = minutes(10);

export interface NoticeHistory {
  kind: NoticeKind;
  createdAt: number;
  /** Whether the subscription's status has changed again since this notice. */
  outdated: boolean;
  /** Whether the next change belongs to the same outage. */
  outageWentOn: boolean;
  /** The last change of status that its owner was emailed about. */
  lastTold: NoticeKind | null;
  /** The last `failing` email: when it went out, and whether it was about the same outage as this notice. */
  lastWarning: { sentAt: number; sameOutage: boolean } | null;
  /** When the breaker will take the last recovery to have lasted, or null if it has no outage on record. */
  outageEndsAt: number | null;
}

export type DampingDecision = { kind: 'send' } | { kind: 'hold'; until: number } | { kind: 'drop' };

const SEND: DampingDecision = { kind: 'send' };
const DROP: DampingDecision = { kind: 'drop' };

/** An outage is one warning, and one email about how it ended. The last email always comes to match the state. */
export function decideDamping(history: NoticeHistory, now: number): DampingDecision {
  if (history.kind === 'failing') return dampWarning(history, now);
  return history.kind === 'recovered' ? dampAllClear(history, now) : SEND;
}

function dampWarning({ createdAt, outdated, lastTold, lastWarning }: NoticeHistory, now: number): DampingDecision {
  if (!lastWarning) return SEND;
  if (lastTold === 'failing' && lastWarning.sameOutage) return DROP;
  const until = lastWarning.sentAt + QUIET_PERIOD;
  if (createdAt >= until) return SEND;
  if (outdated) return DROP;
  return now < until ? { kind: 'hold', until } : SEND;
}

function dampAllClear({ outdated, outageWentOn, lastTold, outageEndsAt }: NoticeHistory, now: number): DampingDecision {
  if (outageWentOn || lastTold === 'recovered') return DROP;
  if (outdated || outageEndsAt === null || now >= outageEndsAt) return SEND;
  return { kind: 'hold', until: Math.min(outageEndsAt, now + LONGEST_HOLD) };
}
