import cluster, { type Worker } from 'node:cluster';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../core/problems/message-of.js';
import { seconds } from '../../core/time/duration.js';
import type { MetricsReport } from '../../infrastructure/observability/metrics.service.js';
import type { Launch } from './launch.js';
import { DATABASE_URL_VARIABLE, type ToChild, type ToSupervisor } from './messages.js';
import { closeUnconfirmedConnectionAtEnd } from './unconfirmed-connection.js';

const PROGRAM = fileURLToPath(new URL('child-main.js', import.meta.url));
// Well inside the ten seconds that Prometheus allows a scrape.
const REPORT_TIMEOUT = seconds(2);

interface ChildListener {
  onReady: () => void;
  combinedMetrics: () => Promise<string>;
}

/** How a child ended. */
export interface ChildEnd {
  clean: boolean;
  cause: string;
}

/** One process of the application, as its supervisor sees it. */
export class Child {
  readonly ended: Promise<ChildEnd>;
  ready = false;
  lastReport: MetricsReport = [];
  private readonly worker: Worker;
  private startUpFault: string | undefined;
  private onReport: (() => void) | undefined;

  constructor(
    { settings, databaseUrl, log }: Launch,
    port: number,
    private readonly listener: ChildListener,
  ) {
    const args = settings.local ? ['--local'] : [];
    cluster.setupPrimary({ exec: PROGRAM, args, stdio: ['ignore', 'pipe', 'inherit', 'ipc'] });
    this.worker = cluster.fork({ [DATABASE_URL_VARIABLE]: databaseUrl, HOOKLANE_PORT: String(port) });
    closeUnconfirmedConnectionAtEnd(this.worker.process);
    this.worker.on('message', (message: ToSupervisor) => this.receive(message));
    // A message to a process that has just died fails, and its end is reported below.
    this.worker.on('error', (error) => log.debug('A process could not be reached', { error: messageOf(error) }));

    // Long writes of several processes to one pipe would cut each other's lines.
    let unfinished = '';
    this.worker.process.stdout?.setEncoding('utf8').on('data', (text: string) => {
      const end = text.lastIndexOf('\n') + 1;
      if (end > 0) log.relay(unfinished + text.slice(0, end));
      unfinished = end > 0 ? text.slice(end) : unfinished + text;
    });
    this.ended = new Promise((resolve) =>
      this.worker.process.once('close', (code, signal) => {
        this.onReport?.();
        resolve({
          clean: code === 0,
          cause: this.startUpFault ?? `A process ended with ${signal ?? `exit code ${code}`}.`,
        });
      }),
    );
  }

  get pid(): number | undefined {
    return this.worker.process.pid;
  }

  /** Lets it finish its work, and kills it if that takes longer than the limit. */
  async stop(limitMs: number): Promise<ChildEnd> {
    this.send({ kind: 'stop' });
    const timer = setTimeout(() => this.worker.process.kill('SIGKILL'), limitMs);
    return this.ended.finally(() => clearTimeout(timer));
  }

  /** Leaves `lastReport` as it is if the process does not answer in time. */
  async refreshReport(): Promise<void> {
    if (!this.ready) return;
    this.send({ kind: 'ask-for-report' });
    await new Promise<void>((resolve) => {
      this.onReport = resolve;
      setTimeout(resolve, REPORT_TIMEOUT).unref();
    });
  }

  private receive(message: ToSupervisor): void {
    if (message.kind === 'ready') {
      this.ready = true;
      this.listener.onReady();
    } else if (message.kind === 'report') {
      this.lastReport = message.report;
      this.onReport?.();
    } else if (message.kind === 'cannot-start') {
      this.startUpFault = message.cause;
    } else {
      void this.listener.combinedMetrics().then((text) => this.send({ kind: 'metrics', text }));
    }
  }

  private send(message: ToChild): void {
    if (this.worker.isConnected()) this.worker.send(message);
  }
}
