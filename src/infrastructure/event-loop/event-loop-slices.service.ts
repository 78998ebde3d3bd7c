import { Injectable } from '@nestjs/common';
import { FairQueue } from '../../core/flow/fair-queue.js';

interface Task {
  tenantId: string;
  steps: Iterator<undefined, unknown>;
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

// A publish and its delivery take about ten turns of the event loop, and wait for at most this much work in each.
const SLICE_MS = 3;

/**
 * Runs tenants' synchronous work (parsing, routing, rendering) for a few milliseconds in each turn of the event loop.
 * Work runs at once while the slice lasts. What is left waits, and tenants share later slices by the time that they use.
 */
@Injectable()
export class EventLoopSlices {
  private readonly waiting = new FairQueue<Task>(({ tenantId }) => [tenantId]);
  private usedMs = 0;
  private isScheduled = false;

  /** Resolves with what the steps return. A tenant's tasks run in order. */
  run<Result>(tenantId: string, steps: Iterator<undefined, Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const task: Task = { tenantId, steps, resolve: resolve as Task['resolve'], reject };
      const isDone = this.waiting.size === 0 && this.usedMs < SLICE_MS && this.advance(task, SLICE_MS - this.usedMs);
      if (!isDone) this.waiting.add(task);
      this.scheduleNextSlice();
    });
  }

  /** For work of one step. Of an asynchronous function, only the part before its first wait is counted. */
  call<Result>(tenantId: string, work: () => Result): Promise<Awaited<Result>> {
    return this.run(tenantId, { next: () => ({ done: true, value: work() as Awaited<Result> }) });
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
      const isDone = this.advance(task, SLICE_MS / 2);
      this.waiting.charge(task, this.usedMs - usedBefore);
      if (isDone) this.waiting.delete(task);
    }
    if (this.usedMs > 0) this.scheduleNextSlice();
  }

  /** Runs at least one step, and returns whether the task has ended. */
  private advance({ steps, resolve, reject }: Task, allowedMs: number): boolean {
    const startedAt = performance.now();
    try {
      for (let step = steps.next(); ; step = steps.next()) {
        if (step.done) resolve(step.value);
        if (step.done || performance.now() - startedAt >= allowedMs) return step.done === true;
      }
    } catch (error) {
      reject(error);
      return true;
    } finally {
      this.usedMs += performance.now() - startedAt;
    }
  }
}
