import { Processor } from '@nestjs/bullmq';
import type { Job } from 'bullmq';
import { seconds } from '../../core/time/duration.js';
import { Log } from '../../infrastructure/observability/log.js';
import { BaseProcessor, WORKER_OPTIONS } from '../../infrastructure/queue/base.processor.js';
import type { LanesJob } from '../../infrastructure/queue/lane-wakeups.service.js';
import { LANES_QUEUE } from '../../infrastructure/queue/queues.js';
import { HeldLanesService } from './held-lanes.service.js';

// The sweep finds the lanes of a job whose worker has died, so an idle worker seldom needs to look for one.
const STALLED_INTERVAL = seconds(30);

/** Takes the jobs that say "these lanes have work". A job ends with the claim: the lease, not the job, holds a lane. */
@Processor(LANES_QUEUE, { ...WORKER_OPTIONS, stalledInterval: STALLED_INTERVAL })
export class LaneWakeupsProcessor extends BaseProcessor {
  constructor(
    private readonly lanes: HeldLanesService,
    log: Log,
  ) {
    super(log);
  }

  process({ data }: Job<LanesJob>): Promise<void> {
    return this.lanes.wakeOrClaim(data.laneIds);
  }
}
