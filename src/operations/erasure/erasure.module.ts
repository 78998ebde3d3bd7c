import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SubscriptionsModule } from '../../resources/subscriptions/subscriptions.module.js';
import { Erasure } from './erasure.entity.js';
import { ErasureJob } from './erasure.job.js';
import { ErasuresController } from './erasures.controller.js';
import { ErasuresService } from './erasures.service.js';
import { EventEraser } from './event-eraser.service.js';

@Module({
  imports: [TypeOrmModule.forFeature([Erasure]), SubscriptionsModule],
  controllers: [ErasuresController],
  providers: [ErasureJob, ErasuresService, EventEraser],
  exports: [ErasuresService],
})
export class ErasureModule {}
