// The program that a supervisor starts. Node ends it at once if the supervisor is killed.
import type { Registry } from 'prom-client';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { readSettings } from '../../infrastructure/config/settings.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Shutdown } from '../../infrastructure/observability/shutdown.js';
import { run } from './application.js';
import { DATABASE_URL_VARIABLE, type ToChild, type ToSupervisor } from './messages.js';

const settings = readSettings(process.env, { local: process.argv.includes('--local') });
const log = new Log(settings.logLevel);
const shutdown = new Shutdown().onSignals();
const scrapes: ((text: string) => void)[] = [];
let ownMetrics: Registry | undefined;

function send(message: ToSupervisor): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

process.on('message', (message: ToChild) => {
  if (message.kind === 'stop') shutdown.begin();
  else if (message.kind === 'metrics') scrapes.shift()?.(message.text);
  else void ownMetrics?.getMetricsAsJSON().then((report) => send({ kind: 'report', report }));
});

try {
  await run({
    settings,
    log,
    shutdown,
    databaseUrl: process.env[DATABASE_URL_VARIABLE] ?? '',
    onListening: () => void send({ kind: 'ready' }),
    combineMetrics: (registry) => {
      ownMetrics = registry;
      return () =>
        new Promise((resolve) => {
          scrapes.push(resolve);
          void send({ kind: 'ask-for-metrics' });
        });
    },
  });
} catch (error) {
  if (!(error instanceof StartUpError)) throw error;
  await send({ kind: 'cannot-start', cause: error.message });
  process.exitCode = 1;
}
process.exit();
