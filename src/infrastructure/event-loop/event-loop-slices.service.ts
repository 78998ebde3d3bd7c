import { Injectable } from '@nestjs/common';
import { FairQueue } from '../../core/flow/fair-queue.js';

interface Task {
  tenantId: string;
  steps: Iterator<undefined, unknown>;
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

// A turn of the event loop has two such slices. A publish and its delivery take about five turns.
const SLICE_MS = 3;

/**
 * Runs tenants' synchronous work (parsing, routing, rendering) for a few milliseconds in each turn of the event loop.
 * The work of a tenant that has none waiting runs at once, while a first slice lasts. The rest waits for a second slice,
 * which tenants share by the time that they use.
 */
@Injectable()
export class EventLoopSlices {
  private readonly waiting = new FairQueue<Task>(({ tenantId }) => [tenantId]);
  private usedMs = 0;
  private isScheduled = false;

  /**
   * What the steps return, or a promise of it if they have to wait: most never do, and every publish and request comes
   * through here. Await it, so that a failure arrives one way. A tenant's tasks run in order.
   */
  run<Result>(tenantId: string, steps: Iterator<undefined, Result>): Result | Promise<Result> {
    this.scheduleNextSlice();
    const step = this.mayRunAtOnce(tenantId) ? this.advance(steps, SLICE_MS - this.usedMs) : undefined;
    if (step?.done) return step.value;
    return new Promise((resolve, reject) =>
      this.waiting.add({ tenantId, steps, resolve: resolve as Task['resolve'], reject }),
    );
  }

  /** For work of one step. Of an asynchronous function, only the part before its first wait is counted. */
  call<Result>(tenantId: string, work: () => Result | Promise<Result>): Result | Promise<Result> {
    return this.run(tenantId, { next: () => ({ done: true, value: work() as Result }) });
  }

  private mayRunAtOnce(tenantId: string): boolean {
    return this.usedMs < SLICE_MS && (this.waiting.size === 0 || this.waiting.peek(tenantId) === undefined);
  }

  private scheduleNextSlice(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    setImmediate(() => this.runSlice());
  }

  private runSlice(): void {
    this.isScheduled = false;
    this.usedMs = 0;
    for (let task = this.waiting.peek(); task && this.usedMs < SLICE_MS; task = this.waiting.peek()) {
      const usedBefore = this.usedMs;
      const isDone = this.resume(task);
      this.waiting.charge(task, this.usedMs - usedBefore);
      if (isDone) this.waiting.delete(task);
    }
    this.usedMs = 0;
    if (this.waiting.size > 0) this.scheduleNextSlice();
  }

  /** Returns whether the task has ended. */
  private resume({ steps, resolve, reject }: Task): boolean {
    try {
      const step = this.advance(steps, SLICE_MS / 2);
      if (step.done) resolve(step.value);
      return step.done === true;
    } catch (error) {
      reject(error);
      return true;
    }
  }

  /** Runs at least one step, and returns the last. */
  private advance<Result>(steps: Iterator<undefined, Result>, allowedMs: number): IteratorResult<undefined, Result> {
    const startedAt = performance.now();
    try {
      let step = steps.next();
      while (!step.done && performance.now() - startedAt < allowedMs) step = steps.next();
      return step;
    } finally {
      this.usedMs += performance.now() - startedAt;
    }
  }
}
