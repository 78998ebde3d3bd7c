import { BullModule } from '@nestjs/bullmq';
import { Global, Module } from '@nestjs/common';
import { type QueueOptions, setDefaultBackendFactory } from 'bullmq';
import { SETTINGS, type Settings } from '../config/settings.js';
import { DatabaseAddress } from '../database/database-address.js';
import { Signals } from '../database/pub-sub.service.js';
import { seconds } from '../../core/time/duration.js';
import { Chores } from './background-jobs.service.js';
import { ImpatientQueue, ImpatientWorker } from './close-with-timeout.js';
import { postgresBackend } from './postgres-backend.js';
import { CHORES_QUEUE, LANES_QUEUE } from './queues.js';
import { Wakeups } from './lane-wakeups.service.js';

BullModule.queueClass = ImpatientQueue;
BullModule.workerClass = ImpatientWorker;

// BullMQ's own back-off grows to 20 s, for which email and replays would wait after Redis is back.
const RECONNECT_DELAY = seconds(1);

function queueOptions({ redisUrl }: Settings, database: DatabaseAddress, signals: Signals): QueueOptions {
  // A job is a hint whose truth is in PostgreSQL, so a finished one has nothing to tell.
  const common = { prefix: 'hooklane', defaultJobOptions: { removeOnComplete: true, removeOnFail: true } };
  if (redisUrl !== undefined) return { ...common, connection: { url: redisUrl, retryStrategy: () => RECONNECT_DELAY } };
  setDefaultBackendFactory(postgresBackend(database.url, signals));
  // The backend brings its own.
  return { ...common, connection: {} };
}

@Global()
@Module({
  imports: [
    BullModule.forRootAsync({ inject: [SETTINGS, DatabaseAddress, Signals], useFactory: queueOptions }),
    BullModule.registerQueue({ name: LANES_QUEUE }, { name: CHORES_QUEUE }),
  ],
  providers: [Chores, Wakeups],
  exports: [Chores, Wakeups],
})
export class QueueModule {}
