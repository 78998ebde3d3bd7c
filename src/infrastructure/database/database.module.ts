import { Global, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Clock } from './clock.service.js';
import { poolOptions, SCHEMA } from './connection.js';
import { DatabaseAddress } from './database-address.js';
import { Database } from './database.service.js';
import { HotPool } from './hot-pool.service.js';
import { PartitionsService } from './partitions.service.js';
import { PubSub } from './pub-sub.service.js';
import { SnakeCaseNaming } from './snake-case.js';

const MANAGEMENT_CONNECTIONS = 10;
const providers = [Clock, Database, HotPool, PartitionsService, PubSub];

@Global()
@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      inject: [DatabaseAddress],
      useFactory: ({ url }: DatabaseAddress) => ({
        type: 'postgres',
        schema: SCHEMA,
        autoLoadEntities: true,
        namingStrategy: new SnakeCaseNaming(),
        installExtensions: false,
        retryAttempts: 0,
        extra: poolOptions(url, MANAGEMENT_CONNECTIONS),
      }),
    }),
  ],
  providers,
  exports: providers,
})
export class DatabaseModule {}
