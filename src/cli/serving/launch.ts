import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import type { Settings } from '../../infrastructure/config/settings.js';
import type { Log } from '../../infrastructure/observability/log.js';
import type { CombineMetrics } from '../../infrastructure/observability/metrics.service.js';
import type { Shutdown } from '../../infrastructure/observability/shutdown.js';

/** What the application is started with, or a supervisor of several. */
export interface Launch {
  settings: Settings;
  log: Log;
  shutdown: Shutdown;
  /** The embedded PostgreSQL's, if the settings name none. */
  databaseUrl: string;
  onListening: (port: number) => Promise<void> | void;
  /** Given to a process that has a supervisor. */
  combineMetrics?: CombineMetrics;
}

export function cannotListen({ host, port }: Settings, error: unknown): StartUpError {
  return new StartUpError(
    (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
      ? `Port ${port} on ${host} is taken. Stop what listens there, or set HOOKLANE_PORT.`
      : `Cannot listen on ${host}, port ${port}: ${messageOf(error)}. Check HOOKLANE_HOST and HOOKLANE_PORT.`,
  );
}
