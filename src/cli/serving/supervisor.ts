import cluster from 'node:cluster';
import type { AddressInfo } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { seconds } from '../../core/time/duration.js';
import { listenBriefly } from '../../infrastructure/http/listen-briefly.js';
import { Child } from './child.js';
import { CombinedMetrics } from './combined-metrics.js';
import { cannotListen, type Launch } from './launch.js';

// Beyond the grace period, a process needs time to answer its last requests and to record its last outcomes.
const STOPPING_TIME = seconds(45);
// A process that lives for less than this is failing again and again, and its successor starts after a growing pause.
const SETTLING_TIME = seconds(30);
const pauseAfter = (failures: number): number => Math.min(seconds(2 ** failures - 1), SETTLING_TIME);

/** Runs several processes of the application behind one port, until the shutdown. */
export async function run(launch: Launch): Promise<void> {
  const { settings } = launch;
  if (!cluster.isPrimary) {
    throw new StartUpError(
      'HOOKLANE_PROCESSES must be 1 under a process manager in cluster mode. Use one or the other.',
    );
  }
  // Known beforehand, so that a port which the system chose outlasts the processes.
  const address = await listenBriefly({ host: settings.host, port: settings.port }).catch((error: unknown) => {
    throw cannotListen(settings, error);
  });
  await new Supervisor(launch, (address as AddressInfo).port).run();
}

class Supervisor {
  private readonly children = new Set<Child>();
  private readonly metrics = new CombinedMetrics(this.children);

  constructor(
    private readonly launch: Launch,
    private readonly port: number,
  ) {}

  async run(): Promise<void> {
    const { settings, shutdown, log, onListening } = this.launch;
    try {
      const starts = Array.from(
        { length: settings.processes },
        () => new Promise<void>((onReady, onFailure) => void this.keepOneRunning(onReady).catch(onFailure)),
      );
      await Promise.race([Promise.all(starts), shutdown.whenBegun()]);
      if (!shutdown.begun) await onListening(this.port);
      await shutdown.whenBegun();
    } finally {
      shutdown.begin();
      const stopping = [...this.children].map(async (child) => {
        const { clean, cause } = await child.stop(settings.shutdownGraceMs + STOPPING_TIME);
        if (child.ready && !clean) log.warn('A process did not finish its shutdown', { process: child.pid, cause });
      });
      await Promise.all(stopping);
    }
  }

  /** Rejects if the first process cannot start, since the cause is then most likely in the settings. */
  private async keepOneRunning(onReady: () => void): Promise<void> {
    const { shutdown, log } = this.launch;
    for (let isFirst = true, failures = 0; !shutdown.begun; isFirst = false) {
      const startedAt = performance.now();
      const child = new Child(this.launch, this.port, { onReady, combinedMetrics: () => this.metrics.text() });
      this.children.add(child);
      const { cause } = await child.ended;
      if (shutdown.signal.aborted) return;
      this.children.delete(child);
      if (isFirst && !child.ready) throw new StartUpError(cause);

      log.warn('A process will be replaced', { process: child.pid, cause });
      this.metrics.retire(child);
      if (performance.now() - startedAt > SETTLING_TIME) failures = 0;
      await pause(pauseAfter(failures++));
    }
  }
}
