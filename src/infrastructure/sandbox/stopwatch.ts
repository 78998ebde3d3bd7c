import { cpuMs } from './cpu-clock.js';
import { PROGRESS } from './job.js';

/** Times the stages of a job on its thread, and shows each stage's deadline to the thread that watches. */
export class Stopwatch {
  private cpuDeadline = Infinity;
  private wallDeadline = Infinity;

  constructor(
    private readonly clockFile: string | undefined,
    private readonly progress: BigInt64Array,
  ) {}

  allow(milliseconds: number): void {
    this.wallDeadline = performance.now() + milliseconds;
    this.cpuDeadline = cpuMs(this.clockFile) + milliseconds;
    Atomics.store(this.progress, PROGRESS.deadline, BigInt(this.cpuDeadline));
  }

  /** Asks the wall clock first, which is far cheaper to read. */
  isOverdue(): boolean {
    return performance.now() > this.wallDeadline && cpuMs(this.clockFile) > this.cpuDeadline;
  }

  stop(): void {
    this.cpuDeadline = this.wallDeadline = Infinity;
    Atomics.store(this.progress, PROGRESS.deadline, 0n);
  }
}
