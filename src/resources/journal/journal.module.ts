import { Global, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuditEntry } from './audit-entry.entity.js';
import { JournalService } from './journal.service.js';
import { Notice } from './notice.entity.js';

@Global()
@Module({
  imports: [TypeOrmModule.forFeature([AuditEntry, Notice])],
  providers: [JournalService],
  exports: [JournalService],
})
export class JournalModule {}
