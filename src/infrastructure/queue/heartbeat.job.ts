import { Injectable } from '@nestjs/common';
import { minutes } from '../../core/time/duration.js';
import { type BackgroundJob, BackgroundJobsService } from './background-jobs.service.js';

/** Has no work. The time of its last run shows whether jobs get through the queue, also when no other is due. */
@Injectable()
export class HeartbeatJob implements BackgroundJob {
  readonly name = 'heartbeat';
  readonly everyMs = minutes(1);

  constructor(jobs: BackgroundJobsService) {
    jobs.register(this);
  }

  run(): Promise<void> {
    return Promise.resolve();
  }
}
