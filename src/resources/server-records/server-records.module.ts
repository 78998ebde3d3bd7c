import { Global, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ServerRecord } from './server-record.entity.js';
import { ServerRecordsService } from './server-records.service.js';

@Global()
@Module({
  imports: [TypeOrmModule.forFeature([ServerRecord])],
  providers: [ServerRecordsService],
  exports: [ServerRecordsService],
})
export class ServerRecordsModule {}
