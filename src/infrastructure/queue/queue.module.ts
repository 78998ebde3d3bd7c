import { BullModule } from '@nestjs/bullmq';
import { Global, Module } from '@nestjs/common';
import { type QueueOptions, setDefaultBackendFactory } from 'bullmq';
import { seconds } from '../../core/time/duration.js';
import { SETTINGS, type Settings } from '../config/settings.js';
import { ConnectionSource } from '../database/connection-source.js';
import { PubSub } from '../database/pub-sub.service.js';
import { BackgroundJobsService } from './background-jobs.service.js';
import { QueueWithCloseTimeout, WorkerWithCloseTimeout } from './close-with-timeout.js';
import { LaneWakeupsService } from './lane-wakeups.service.js';
import { postgresBackend } from './postgres-backend.js';
import { BACKGROUND_JOBS_QUEUE, LANES_QUEUE } from './queues.js';

BullModule.queueClass = QueueWithCloseTimeout;
BullModule.workerClass = WorkerWithCloseTimeout;

// BullMQ's own back-off grows to 20 s, for which email and replays would wait after Redis is back.
const RECONNECT_DELAY = seconds(1);

function queueOptions({ redisUrl }: Settings, database: ConnectionSource, pubSub: PubSub): QueueOptions {
  // A job is a hint whose truth is in PostgreSQL, so finished jobs are not kept.
  const common = { prefix: 'hooklane', defaultJobOptions: { removeOnComplete: true, removeOnFail: true } };
  if (redisUrl !== undefined) return { ...common, connection: { url: redisUrl, retryStrategy: () => RECONNECT_DELAY } };
  setDefaultBackendFactory(postgresBackend(database, pubSub));
  // The backend brings its own.
  return { ...common, connection: {} };
}

@Global()
@Module({
  imports: [
    BullModule.forRootAsync({ inject: [SETTINGS, ConnectionSource, PubSub], useFactory: queueOptions }),
    BullModule.registerQueue({ name: LANES_QUEUE }, { name: BACKGROUND_JOBS_QUEUE }),
  ],
  providers: [BackgroundJobsService, LaneWakeupsService],
  exports: [BackgroundJobsService, LaneWakeupsService],
})
export class QueueModule {}
