import { constants } from 'node:os';

/** Aborts on Ctrl-C or SIGTERM, and sets the exit code that a shell expects. A second signal ends the process. */
export function abortOnInterrupt(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      process.exitCode = 128 + constants.signals[signal];
      controller.abort();
    });
  }
  return controller.signal;
}
