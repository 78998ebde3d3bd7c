import { Global, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuditEntry } from './audit-entry.entity.js';
import { Journal } from './journal.service.js';
import { Notice } from './notice.entity.js';

@Global()
@Module({ imports: [TypeOrmModule.forFeature([AuditEntry, Notice])], providers: [Journal], exports: [Journal] })
export class JournalModule {}
