import { Worker } from 'node:worker_threads';
import { messageOf } from '../../core/problems/message-of.js';
import { seconds } from '../../core/time/duration.js';
import { cpuMs } from './cpu-clock.js';
import {
  transformFailure,
  type FinishedJob,
  type TransformJob,
  PROGRESS,
  type ThreadMessage,
  TIME_LIMIT_MS,
  TOO_SLOW,
} from './job.js';

// QuickJS stops a script by itself, except inside a built-in such as sort. Past this margin it is taken to be in one.
const GRACE_MS = 100;
const WATCH_INTERVAL_MS = 50;

// A thread holds tens of megabytes, and starting one again takes a fraction of a second.
const IDLE_MS = seconds(30);

// QuickJS measures only part of the stack that it uses. With this much, its own check always comes first.
const STACK_MIB = 32;

interface Running {
  worker: Worker;
  progress: BigInt64Array;
  /** Set once the thread is ready. */
  clock?: { clockFile: string | undefined };
}

/** One worker thread, which starts when there is work, and is replaced if it hangs or dies. Runs one turn at a time. */
export class SandboxThread {
  private running: Running | undefined;
  private endTurn: ((finished: FinishedJob[]) => void) | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** Finishes at least one of the jobs, and never rejects. Jobs have no effects, so the others can be given again. */
  run(jobs: TransformJob[]): Promise<FinishedJob[]> {
    return new Promise((resolve) => {
      this.endTurn = resolve;
      clearTimeout(this.timer);
      this.timer = setInterval(() => this.watch(), WATCH_INTERVAL_MS);
      try {
        this.running ??= this.start();
        Atomics.store(this.running.progress, PROGRESS.position, 0n);
        this.running.worker.postMessage(jobs);
      } catch (error) {
        void this.stop(`could not be started (${messageOf(error)})`);
      }
    });
  }

  /** `fault` is the result of the job that is running, if there is one. */
  async stop(fault = 'was stopped'): Promise<void> {
    const { running } = this;
    this.running = undefined;
    const position = running ? Number(Atomics.load(running.progress, PROGRESS.position)) : 0;
    this.finish([{ position, result: transformFailure(fault), cpuMs: TIME_LIMIT_MS + GRACE_MS }]);
    await running?.worker.terminate();
  }

  private start(): Running {
    const progress = new BigInt64Array(new SharedArrayBuffer(2 * BigInt64Array.BYTES_PER_ELEMENT));
    const worker = new Worker(new URL('./worker.js', import.meta.url), {
      workerData: progress,
      env: {},
      execArgv: [],
      resourceLimits: { stackSizeMb: STACK_MIB },
    });
    const running: Running = { worker, progress };
    worker.on('message', (message: ThreadMessage) => {
      if (this.running !== running) return;
      if (Array.isArray(message)) this.finish(message);
      else running.clock = message;
    });
    worker.on('error', (error) => {
      if (this.running === running) void this.stop(`crashed its sandbox (${messageOf(error)})`);
    });
    // During a turn the watch timer keeps the process alive. An idle thread must not.
    worker.unref();
    return running;
  }

  private finish(finished: FinishedJob[]): void {
    clearInterval(this.timer);
    if (this.running) this.timer = setTimeout(() => void this.stop(), IDLE_MS).unref();
    this.endTurn?.(finished);
    this.endTurn = undefined;
  }

  private watch(): void {
    if (!this.running?.clock) return;
    try {
      // In this order, a job that starts between the two reads cannot look late.
      const now = cpuMs(this.running.clock.clockFile);
      const deadline = Number(Atomics.load(this.running.progress, PROGRESS.deadline));
      if (deadline > 0 && now > deadline + GRACE_MS) void this.stop(TOO_SLOW);
    } catch {
      // The clock goes with a thread that has died, whose error is on its way.
    }
  }
}
