import { Global, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { minutes } from '../../core/time/duration.js';
import { Clock } from './clock.service.js';
import { MANAGEMENT_CONNECTIONS } from './connection-shares.js';
import { ConnectionSource } from './connection-source.js';
import { SCHEMA } from './connection.js';
import { Database } from './database.service.js';
import { HotPool } from './hot-pool.service.js';
import { ManagementPool } from './management-pool.service.js';
import { PartitionsService } from './partitions.service.js';
import { PubSub } from './pub-sub.service.js';
import type { SessionProfile } from './session-settings.js';
import { SnakeCaseNaming } from './snake-case.js';

// Background jobs share this pool. Their longest statements, on a large history, take some seconds.
const MANAGEMENT: SessionProfile = { statementTimeoutMs: minutes(1) };
const providers = [Clock, Database, HotPool, ManagementPool, PartitionsService, PubSub];

@Global()
@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      inject: [ConnectionSource],
      useFactory: (connections: ConnectionSource) => ({
        type: 'postgres',
        schema: SCHEMA,
        autoLoadEntities: true,
        namingStrategy: new SnakeCaseNaming(),
        installExtensions: false,
        retryAttempts: 0,
        extra: { ...connections.poolOptions(MANAGEMENT), max: MANAGEMENT_CONNECTIONS },
      }),
    }),
  ],
  providers,
  exports: providers,
})
export class DatabaseModule {}
