import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Gauge } from 'prom-client';
import { seconds } from '../../core/time/duration.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { secondsSinceLastRun } from '../../infrastructure/queue/due-jobs.sql.js';
import { TRACKS } from '../../pipeline/lanes/due-delivery.js';
import { systemBacklogSize } from './backlog.js';
import { SnapshotAge } from './snapshot-age.js';
import { statusCounts } from './status-counts.js';

// Scrapers that come together share one reading, and none can keep the database busy by asking often.
const FRESH_FOR = seconds(2);
// Well inside the ten seconds that Prometheus allows a scrape.
const READ_TIMEOUT = seconds(3);
// Any alert has fired long before a count reaches this.
const MOST_COUNTED = 100_000;

const countOf = (rows: string): string => `(SELECT count(*)::int FROM (SELECT FROM ${rows} LIMIT ${MOST_COUNTED}) r)`;

// The oldest event is asked too, whatever its track, so that a delivery which no lane reads still shows.
const OVERDUE_SECONDS = `
  SELECT greatest(0, date_part('epoch', hooklane.now() - min(least(
    ${TRACKS.map((track) => `(SELECT min(due_at) FROM hooklane.pending WHERE subscription_id = s.id AND track = '${track}')`).join(', ')},
    (SELECT due_at FROM hooklane.pending WHERE subscription_id = s.id ORDER BY event_id LIMIT 1)
  ))))
  FROM hooklane.subscriptions s WHERE s.status = 'active' AND s.deleted_at IS NULL`;

/** One number, or one for each value of the gauge's label. */
type Reading = number | Record<string, number>;

/** Gauges of what is stored. They cover the whole installation, so every process reports the same values. */
@Injectable()
export class DatabaseGauges {
  constructor(
    private readonly database: Database,
    private readonly metrics: Metrics,
    private readonly log: Log,
    jobs: BackgroundJobsService,
  ) {
    this.gauge(
      { name: 'hooklane_backlog_deliveries', help: 'Pending deliveries, due or not. A large backlog is estimated.' },
      async () => (await systemBacklogSize(database)).count,
    );
    this.gauge(
      {
        name: 'hooklane_backlog_oldest_age_seconds',
        help: 'How overdue the most overdue delivery of an active subscription is.',
      },
      () => this.number(OVERDUE_SECONDS),
    );
    const snapshotAge = new SnapshotAge();
    this.gauge(
      { name: 'hooklane_oldest_snapshot_age_seconds', help: 'How long the oldest open snapshot has held back vacuum.' },
      () => snapshotAge.read(database),
    );
    this.gauge({ name: 'hooklane_subscriptions', help: 'Subscriptions, by status.', label: 'status' }, () =>
      statusCounts(database),
    );
    this.gauge({ name: 'hooklane_notices_unsent', help: 'Notices whose email has yet to go out.' }, () =>
      this.number(countOf(`hooklane.notices WHERE email_status = 'pending'`)),
    );
    this.gauge(
      { name: 'hooklane_outbox_events', help: 'Events in the outbox, by state: waiting or refused.', label: 'state' },
      async () => ({
        waiting: await this.number(countOf('hooklane.outbox WHERE refused_because IS NULL')),
        refused: await this.number(countOf('hooklane.outbox WHERE refused_because IS NOT NULL')),
      }),
    );
    this.gauge(
      {
        name: 'hooklane_background_job_age_seconds',
        help: 'Time since each kind of scheduled background job last finished.',
        label: 'kind',
      },
      () => secondsSinceLastRun(database, [...jobs.registered.values()]),
    );
  }

  private async number(query: string): Promise<number> {
    const [row] = await this.database.run<{ value: number }>(`SELECT (${query}) AS value`);
    return row?.value ?? 0;
  }

  /** A gauge that cannot be read has no series, rather than a stale value or a false zero. */
  private gauge(about: { name: string; help: string; label?: string }, read: () => Promise<Reading>): void {
    const { name, help, label } = about;
    const recent = this.cached(read);
    const gauge: Gauge = new Gauge({
      name,
      help,
      labelNames: label === undefined ? [] : [label],
      registers: [this.metrics.ofInstallation],
      collect: async () => {
        const reading = await Promise.race([recent(), pause(READ_TIMEOUT, undefined, { ref: false })]);
        gauge.reset();
        if (typeof reading === 'number') gauge.set(reading);
        else if (label === undefined) gauge.remove();
        else for (const [key, value] of Object.entries(reading ?? {})) gauge.set({ [label]: key }, value);
      },
    });
  }

  /** Never has two readings under way, however slow the database is. */
  private cached(read: () => Promise<Reading>): () => Promise<Reading | undefined> {
    let reading: Promise<Reading | undefined> | undefined;
    const refresh = async (): Promise<Reading | undefined> => {
      try {
        return await read();
      } catch (error) {
        this.log.warnThrottled('Reading metrics from the database', error);
        return undefined;
      } finally {
        setTimeout(() => (reading = undefined), FRESH_FOR).unref();
      }
    };
    return () => (reading ??= refresh());
  }
}
