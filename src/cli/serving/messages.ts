import type { MetricsReport } from '../../infrastructure/observability/metrics.service.js';

/** Holds the database's URL for a child. A password on its command line would show in the list of processes. */
export const DATABASE_URL_VARIABLE = 'SUPERVISOR_DATABASE_URL';

export type ToSupervisor =
  | { kind: 'ready' }
  | { kind: 'cannot-start'; cause: string }
  | { kind: 'report'; report: MetricsReport }
  | { kind: 'ask-for-metrics' };

export type ToChild = { kind: 'stop' } | { kind: 'ask-for-report' } | { kind: 'metrics'; text: string };
