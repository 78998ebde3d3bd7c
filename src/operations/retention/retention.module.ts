import { Module } from '@nestjs/common';
import { VaultModule } from '../../resources/secrets/vault.module.js';
import { DeliveryExpiryService } from './delivery-expiry.service.js';
import { PartitionDropper } from './partition-dropper.service.js';
import { PurgeJob } from './purge.job.js';
import { RetentionJob } from './retention.job.js';
import { UrlSealingJob } from './url-sealing.job.js';

@Module({
  imports: [VaultModule],
  providers: [RetentionJob, DeliveryExpiryService, PartitionDropper, PurgeJob, UrlSealingJob],
})
export class RetentionModule {}
