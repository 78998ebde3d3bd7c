import { Injectable } from '@nestjs/common';
import { minutes } from '../../core/time/duration.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { MINUTE, ROLLED_SPANS, totalsBy } from './spans.js';

const startOf = (time: string): string => `date_bin($1::int * interval '1 ms', ${time}, 'epoch')`;

// A span is left alone for two minutes, by when its attempts have been recorded. The latest is added up again on each
// run, for those that a fault delayed.
const rollUpFrom = (shorterMs: number): string => `
  INSERT INTO hooklane.attempt_totals AS old (subscription_id, span_ms, start, succeeded, failed, total_ms, slowest_ms)
  SELECT subscription_id, $1::int, ${startOf('start')}, sum(succeeded), sum(failed), sum(total_ms), max(slowest_ms)
  FROM (${totalsBy(shorterMs)}) shorter
  WHERE start >= (SELECT coalesce(max(start), '-infinity') FROM hooklane.attempt_totals WHERE span_ms = $1)
    AND start < ${startOf(`$2::timestamptz - interval '2 minutes'`)}
    AND subscription_id IN (SELECT id FROM hooklane.subscriptions WHERE deleted_at IS NULL)
  GROUP BY 1, 3 ORDER BY 1, 3
  ON CONFLICT (subscription_id, span_ms, start) DO UPDATE
  SET succeeded = excluded.succeeded, failed = excluded.failed, total_ms = excluded.total_ms,
      slowest_ms = excluded.slowest_ms
  WHERE excluded.succeeded + excluded.failed > old.succeeded + old.failed`;

/** Adds up minutes into hours and hours into days. Stats are right without it, only slower. */
@Injectable()
export class RollUpJob implements BackgroundJob {
  readonly name = 'roll-up';
  // Stats then read little more than the present hour by the minute.
  readonly everyMs = minutes(10);

  constructor(
    private readonly database: Database,
    jobs: BackgroundJobsService,
  ) {
    jobs.register(this);
  }

  async run(): Promise<void> {
    // One time for all spans, so that a day is never added up before its last hour.
    const [time] = await this.database.run<{ now: Date }>('SELECT hooklane.now()');
    for (const [index, spanMs] of ROLLED_SPANS.entries()) {
      await this.database.run(rollUpFrom(ROLLED_SPANS[index - 1] ?? MINUTE), [spanMs, time?.now]);
    }
  }
}
