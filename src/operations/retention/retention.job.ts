import { Inject, Injectable } from '@nestjs/common';
import { minutes } from '../../core/time/duration.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { deleteInSteps } from './delete-in-steps.js';
import { DeliveryExpiryService } from './delivery-expiry.service.js';
import { outdatedRows } from './outdated-rows.js';
import { PartitionDropper } from './partition-dropper.service.js';

/** Removes what is older than the retention period. */
@Injectable()
export class RetentionJob implements BackgroundJob {
  readonly name = 'retention';
  // Often enough that each run has little to do, and that a partition which was busy soon gets another try.
  readonly everyMs = minutes(10);

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly database: Database,
    private readonly expiry: DeliveryExpiryService,
    private readonly oldPartitions: PartitionDropper,
    jobs: BackgroundJobsService,
  ) {
    jobs.register(this);
  }

  async run(_id: string, stopping: AbortSignal): Promise<void> {
    const { retentionMs } = this.settings;
    let now: number;
    // The next run is counted from the end of this one. If this one outlasted the interval, that is already late.
    do {
      now = await this.now();
      await this.expiry.expireBefore(now - retentionMs, stopping);
      await this.oldPartitions.dropBefore(now - retentionMs, stopping);
      for (const rows of outdatedRows(now, retentionMs)) await deleteInSteps(this.database, rows, stopping);
    } while (!stopping.aborted && (await this.now()) - now > this.everyMs);
  }

  /** Asks the database, whose clock started this run: `Clock` follows a jump only after a moment. */
  private async now(): Promise<number> {
    const [row] = await this.database.run<{ now: Date }>('SELECT hooklane.now()');
    return row?.now.getTime() ?? 0;
  }
}
