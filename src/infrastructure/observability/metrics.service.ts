import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

export type MetricsReport = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

/** Takes this process's metrics, and returns a function that gives the text of all the processes' together. */
export type CombineMetrics = (own: Registry) => () => Promise<string>;

/** What this process counts. No label names a tenant or a subscription, so the number of series is fixed. */
@Injectable()
export class Metrics {
  /** For what is read from the database, which is the same in every process and so is not added up. */
  readonly ofInstallation = new Registry();
  private readonly registry = new Registry();
  private readonly registers = [this.registry];
  private ofProcesses = (): Promise<string> => this.registry.metrics();

  readonly eventsPublished = new Counter({
    name: 'hooklane_events_published_total',
    help: 'Events published, by result: accepted or duplicate.',
    labelNames: ['result'],
    registers: this.registers,
  });

  readonly commitDuration = new Histogram({
    name: 'hooklane_intake_commit_seconds',
    help: 'Time to commit one set of publishes, or one very large publish.',
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5],
    registers: this.registers,
  });

  readonly refusals = new Counter({
    name: 'hooklane_requests_refused_total',
    help: 'API requests answered with an error, by status code.',
    labelNames: ['status'],
    registers: this.registers,
  });

  readonly attempts = new Counter({
    name: 'hooklane_attempts_total',
    help: 'Attempts, by outcome: succeeded or failed.',
    labelNames: ['outcome'],
    registers: this.registers,
  });

  readonly attemptDuration = new Histogram({
    name: 'hooklane_attempt_duration_seconds',
    help: 'Time that an endpoint took over an attempt.',
    buckets: [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    registers: this.registers,
  });

  readonly deliveryLag = new Histogram({
    name: 'hooklane_delivery_lag_seconds',
    help: 'Time from publish, or from deliverAt, to the end of the first attempt.',
    buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30, 60, 300, 3600],
    registers: this.registers,
  });

  readonly deliveriesFinished = new Counter({
    name: 'hooklane_deliveries_finished_total',
    help: 'Deliveries finished by a worker, by status: succeeded, failed, skipped or expired.',
    labelNames: ['status'],
    registers: this.registers,
  });

  readonly deliveriesRepaired = new Counter({
    name: 'hooklane_deliveries_repaired_total',
    help: 'Pending deliveries that no lane could reach, and that were put back in line.',
    registers: this.registers,
  });

  readonly backgroundJobs = new Counter({
    name: 'hooklane_background_jobs_total',
    help: 'Runs of background jobs, by kind and by outcome: succeeded or failed.',
    labelNames: ['kind', 'outcome'],
    registers: this.registers,
  });

  constructor() {
    // A finer resolution wakes an idle process a hundred times a second.
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }

  combineWith(combine: CombineMetrics): void {
    this.ofProcesses = combine(this.registry);
  }

  /** In Prometheus's text format. */
  async text(): Promise<string> {
    return (await Promise.all([this.ofProcesses(), this.ofInstallation.metrics()])).join('\n');
  }

  /** A gauge that is read when it is scraped. */
  gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({ name, help, registers: this.registers, collect: () => gauge.set(read()) });
  }
}
