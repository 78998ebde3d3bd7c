import { Module } from '@nestjs/common';
import { DeliveryExpiryService } from './delivery-expiry.service.js';
import { PartitionDropper } from './partition-dropper.service.js';
import { PurgeJob } from './purge.job.js';
import { RetentionJob } from './retention.job.js';

@Module({ providers: [RetentionJob, DeliveryExpiryService, PartitionDropper, PurgeJob] })
export class RetentionModule {}
