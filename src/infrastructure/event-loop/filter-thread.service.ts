import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Injectable } from '@nestjs/common';
import type { FilterResult } from '../../core/filters/cel.js';
import type { RoutableEvent } from '../../core/filters/router.js';
import { FairQueue } from '../../core/flow/fair-queue.js';
import { seconds } from '../../core/time/duration.js';
import type { FilterTurn } from './filter-worker.js';

interface Job extends FilterTurn {
  tenantId: string;
  results: FilterResult[];
  resolve: (results: FilterResult[]) => void;
  reject: (error: unknown) => void;
}

// More than a turn gets through, so that the rest need not be copied to the thread.
const FILTERS_PER_TURN = 64;
// The thread holds tens of megabytes, and starting it again takes a fraction of a second.
const IDLE_MS = seconds(30);

/** Evaluates the filters that would keep the event loop too long. Tenants share the thread by the time that they use. */
@Injectable()
export class FilterThread {
  private readonly queue = new FairQueue<Job>(({ tenantId }) => [tenantId]);
  private worker: Worker | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private jobs = 0;

  /** A result for each source, in order. */
  evaluate(tenantId: string, { type, labels, data }: RoutableEvent, sources: string[]): Promise<FilterResult[]> {
    return new Promise((resolve, reject) => {
      const event = { type, labels, data };
      this.queue.add({ jobId: ++this.jobs, tenantId, event, sources, results: [], resolve, reject });
      if (this.queue.size === 1) void this.runAll();
    });
  }

  private async runAll(): Promise<void> {
    clearTimeout(this.idleTimer);
    for (let job = this.queue.peek(); job; job = this.queue.peek()) {
      const startedAt = performance.now();
      try {
        job.results.push(...(await this.runTurn(job)));
        this.queue.charge(job, performance.now() - startedAt);
        if (job.results.length < job.sources.length) continue;
        job.resolve(job.results);
      } catch (error) {
        this.stop();
        job.reject(error);
      }
      this.queue.delete(job);
    }
    this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
  }

  private async runTurn({ jobId, event, sources, results }: Job): Promise<FilterResult[]> {
    this.worker ??= new Worker(new URL('./filter-worker.js', import.meta.url), { env: {}, execArgv: [] });
    const turn: FilterTurn = {
      jobId,
      event,
      sources: sources.slice(results.length, results.length + FILTERS_PER_TURN),
    };
    this.worker.postMessage(turn);
    const [answer] = (await once(this.worker, 'message')) as [FilterResult[]];
    return answer;
  }

  private stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
