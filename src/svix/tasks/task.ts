// A background task is a replay.
import type { ReplayChoice } from '../../operations/recovery/replay.entity.js';
import type { ReplayView } from '../../operations/recovery/replays.schemas.js';

export const TASK_TYPES: Record<ReplayChoice, string> = {
  unsuccessful: 'endpoint.recover',
  missing: 'endpoint.replay',
  failed: 'endpoint.bulk-replay',
  all: 'endpoint.bulk-replay',
};

export const REPLAY_STATUSES = { running: 'running', finished: 'completed', failed: 'cancelled' } as const;

const TASK_STATUSES: Record<ReplayView['status'], keyof typeof REPLAY_STATUSES> = {
  running: 'running',
  completed: 'finished',
  cancelled: 'failed',
};

export interface Task {
  id: string;
  status: keyof typeof REPLAY_STATUSES;
  task: string;
  data: Pick<ReplayView, 'progress' | 'scanned' | 'queued'>;
  updatedAt: string;
}

export function showTask({ id, status, only, progress, scanned, queued, createdAt, finishedAt }: ReplayView): Task {
  return {
    id,
    status: TASK_STATUSES[status],
    task: TASK_TYPES[only],
    data: { progress, scanned, queued },
    updatedAt: finishedAt ?? createdAt,
  };
}
