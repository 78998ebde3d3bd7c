import type { AttemptView } from '../../operations/history/attempt-view.js';
import type { Message } from './message.js';
import { showStatus, type Status } from './status.js';

export interface Attempt extends Status {
  id: string;
  msgId: string;
  endpointId: string;
  url: string;
  response: string;
  responseStatusCode: number;
  responseDurationMs: number;
  triggerType: 0 | 1;
  timestamp: string;
  msg?: Message;
}

/** An attempt at a batch has several events, of which `msgId` is the one to name. */
export function showAttempt(
  attempt: AttemptView,
  names: Pick<Attempt, 'msgId' | 'endpointId' | 'msg'>,
  withContent: boolean,
): Attempt {
  return {
    id: attempt.id,
    ...names,
    url: attempt.request?.url ?? '',
    response: withContent ? responseOf(attempt) : '{}',
    responseStatusCode: attempt.statusCode ?? 0,
    responseDurationMs: attempt.durationMs,
    ...showStatus(attempt.outcome === 'succeeded' ? 'success' : 'fail'),
    triggerType: attempt.trigger === 'manual' ? 1 : 0,
    timestamp: attempt.startedAt,
  };
}

function responseOf({ response, error }: AttemptView): string {
  if (response?.erased) return 'EXPUNGED';
  return response?.body ?? error?.message ?? '';
}
