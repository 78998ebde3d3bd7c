import { Global, Module } from '@nestjs/common';
import { HealthController } from './health.controller.js';
import { Metrics } from './metrics.service.js';
import { ReadinessService } from './readiness.service.js';

@Global()
@Module({
  controllers: [HealthController],
  providers: [Metrics, ReadinessService],
  exports: [Metrics, ReadinessService],
})
export class ObservabilityModule {}
