import { BullModule } from '@nestjs/bullmq';
import { Global, Module } from '@nestjs/common';
import { createPostgresBackend, type QueueOptions, setDefaultBackendFactory } from 'bullmq';
import { SETTINGS, type Settings } from '../config/settings.js';
import { connectionOptions } from '../database/connection.js';
import { DatabaseAddress } from '../database/database-address.js';
import { Chores } from './chores.js';
import { CHORES_QUEUE, LANES_QUEUE } from './queues.js';
import { Wakeups } from './wakeups.js';

// Each queue and each worker has a pool of its own, and jobs are few.
const CONNECTIONS_EACH = 2;

function queueOptions(settings: Settings, database: DatabaseAddress): QueueOptions {
  // A job is a hint whose truth is in PostgreSQL, so a finished one has nothing to tell.
  const common = { prefix: 'hooklane', defaultJobOptions: { removeOnComplete: true, removeOnFail: true } };
  if (settings.redisUrl !== undefined) return { ...common, connection: { url: settings.redisUrl } };
  setDefaultBackendFactory(createPostgresBackend);
  const pool = { ...connectionOptions(database.url), schema: 'hooklane_queue', migrate: true, max: CONNECTIONS_EACH };
  return { ...common, connection: pool };
}

@Global()
@Module({
  imports: [
    BullModule.forRootAsync({ inject: [SETTINGS, DatabaseAddress], useFactory: queueOptions }),
    BullModule.registerQueue({ name: LANES_QUEUE }, { name: CHORES_QUEUE }),
  ],
  providers: [Chores, Wakeups],
  exports: [Chores, Wakeups],
})
export class QueueModule {}
