import { AggregatorRegistry, Counter, Gauge, Registry } from 'prom-client';
import type { MetricsReport } from '../../infrastructure/observability/metrics.service.js';
import type { Child } from './child.js';

/** The metrics of a supervisor's processes, as if they were one process's. */
export class CombinedMetrics {
  private readonly registry = new Registry();
  private readonly running = new Gauge({
    name: 'hooklane_processes',
    help: 'Processes that are serving.',
    registers: [this.registry],
  });
  private readonly replaced = new Counter({
    name: 'hooklane_processes_replaced_total',
    help: 'Processes that ended by themselves, and were replaced.',
    registers: [this.registry],
  });
  private readonly countsOfEnded: MetricsReport[] = [];
  private collecting: Promise<unknown> = Promise.resolve();

  constructor(private readonly children: ReadonlySet<Child>) {}

  /** Scrapes take turns, so that each one counts all that happened before it. */
  text(): Promise<string> {
    const text = this.collecting.then(() => this.collect());
    this.collecting = text;
    return text;
  }

  /** What it counted stays in the sums. Prometheus would take a fall for a restart, and count all the rest again. */
  retire({ lastReport }: Child): void {
    this.replaced.inc();
    if (lastReport.length > 0) this.countsOfEnded.push(lastReport.filter(({ type }) => String(type) !== 'gauge'));
  }

  private async collect(): Promise<string> {
    await Promise.all([...this.children].map((child) => child.refreshReport()));
    this.running.set([...this.children].filter(({ ready }) => ready).length);
    const own = await this.registry.getMetricsAsJSON();
    const reports = [...this.children].map(({ lastReport }) => lastReport);
    return AggregatorRegistry.aggregate([own, ...reports, ...this.countsOfEnded]).metrics();
  }
}
