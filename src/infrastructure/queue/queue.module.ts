import { BullModule } from '@nestjs/bullmq';
import { Global, Module } from '@nestjs/common';
import { type QueueOptions, setDefaultBackendFactory } from 'bullmq';
import { SETTINGS, type Settings } from '../config/settings.js';
import { ConnectionSource } from '../database/connection-source.js';
import { PubSub } from '../database/pub-sub.service.js';
import { Log } from '../observability/log.js';
import { BackgroundJobsService } from './background-jobs.service.js';
import { BoundedQueue, BoundedWorker } from './bullmq-classes.js';
import { HeartbeatJob } from './heartbeat.job.js';
import { LaneWakeupsService } from './lane-wakeups.service.js';
import { postgresBackend } from './postgres-backend.js';
import { BACKGROUND_JOBS_QUEUE, LANES_QUEUE } from './queues.js';

BullModule.queueClass = BoundedQueue;
BullModule.workerClass = BoundedWorker;

async function queueOptions(
  { redisUrl }: Settings,
  database: ConnectionSource,
  pubSub: PubSub,
  log: Log,
): Promise<QueueOptions> {
  if (redisUrl === undefined) setDefaultBackendFactory(postgresBackend(database, pubSub));
  // A server without Redis is spared the memory of its client.
  else setDefaultBackendFactory((await import('./redis/redis-backend.js')).redisBackend(redisUrl, log));
  return {
    prefix: 'hooklane',
    // The backend brings its own.
    connection: {},
    // A job is a hint whose truth is in PostgreSQL, so finished jobs are not kept.
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
  };
}

@Global()
@Module({
  imports: [
    BullModule.forRootAsync({ inject: [SETTINGS, ConnectionSource, PubSub, Log], useFactory: queueOptions }),
    BullModule.registerQueue({ name: LANES_QUEUE }, { name: BACKGROUND_JOBS_QUEUE }),
  ],
  providers: [BackgroundJobsService, HeartbeatJob, LaneWakeupsService],
  exports: [BackgroundJobsService, LaneWakeupsService],
})
export class QueueModule {}
