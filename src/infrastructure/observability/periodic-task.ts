import type { Log } from './log.js';

// A timer can fire a millisecond or two early, and must not then be set for the same multiple again.
const EARLINESS = 5;

function untilNextMultiple(intervalMs: number): number {
  return intervalMs + EARLINESS - ((performance.now() + EARLINESS) % intervalMs);
}

/**
 * Runs a task again and again, never twice at once. A failure is logged, and the next run goes ahead. Runs start at whole
 * multiples of the interval, so that an idle process wakes once for all its tasks.
 */
export class PeriodicTask {
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private wanted = false;
  private started = false;

  constructor(
    private readonly activity: string,
    private readonly intervalMs: number,
    private readonly log: Log,
    private readonly task: () => Promise<void>,
  ) {}

  start(): void {
    this.started = true;
    this.runSoon();
  }

  /** Runs now, or straight after the run that is under way. */
  runSoon(): void {
    if (!this.started) return;
    this.wanted = true;
    clearTimeout(this.timer);
    this.running ??= this.runWhileWanted();
  }

  async stop(): Promise<void> {
    this.started = false;
    clearTimeout(this.timer);
    await this.running;
  }

  private async runWhileWanted(): Promise<void> {
    // Lets `running` be set before the task can ask for another run.
    await Promise.resolve();
    while (this.wanted && this.started) {
      this.wanted = false;
      await this.task().catch((error: unknown) => this.log.warnThrottled(this.activity, error));
    }
    this.running = undefined;
    if (this.started) this.timer = setTimeout(() => this.runSoon(), untilNextMultiple(this.intervalMs));
  }
}
