import { type DynamicModule, Module, type Provider } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { type Settings, SETTINGS } from './infrastructure/config/settings.js';
import { ConnectionSource } from './infrastructure/database/connection-source.js';
import { DatabaseModule } from './infrastructure/database/database.module.js';
import { Egress } from './infrastructure/egress/egress.js';
import { EventLoopModule } from './infrastructure/event-loop/event-loop.module.js';
import { ProblemFilter } from './infrastructure/http/problem.filter.js';
import { PublicUrl } from './infrastructure/http/public-url.js';
import { Log } from './infrastructure/observability/log.js';
import { ObservabilityModule } from './infrastructure/observability/observability.module.js';
import { Shutdown } from './infrastructure/observability/shutdown.js';
import { BackgroundJobsProcessor } from './infrastructure/queue/background-jobs.processor.js';
import { QueueModule } from './infrastructure/queue/queue.module.js';
import { Sandbox } from './infrastructure/sandbox/sandbox.js';
import { ErasureModule } from './operations/erasure/erasure.module.js';
import { HistoryModule } from './operations/history/history.module.js';
import { NotificationsModule } from './operations/notifications/notifications.module.js';
import { PortalModule } from './operations/portal/portal.module.js';
import { RecoveryModule } from './operations/recovery/recovery.module.js';
import { RetentionModule } from './operations/retention/retention.module.js';
import { SearchModule } from './operations/search/search.module.js';
import { StatsModule } from './operations/stats/stats.module.js';
import { StreamsModule } from './operations/streams/streams.module.js';
import { DeliveryModule } from './pipeline/delivery.module.js';
import { IntakeModule } from './pipeline/intake/intake.module.js';
import { OutboxRelay } from './pipeline/intake/outbox-relay.service.js';
import { LaneSweeper } from './pipeline/lanes/lane-sweeper.service.js';
import { LaneWakeupsProcessor } from './pipeline/lanes/lane-wakeups.processor.js';
import { AuthModule } from './resources/auth/auth.module.js';
import { BrandingModule } from './resources/branding/branding.module.js';
import { CustomFormatsModule } from './resources/custom-formats/custom-formats.module.js';
import { EventTypesModule } from './resources/event-types/event-types.module.js';
import { IdempotencyModule } from './resources/idempotency/idempotency.module.js';
import { JournalModule } from './resources/journal/journal.module.js';
import { SecretsModule } from './resources/secrets/secrets.module.js';
import { ServerRecordsModule } from './resources/server-records/server-records.module.js';
import { SubscriptionPolicyModule } from './resources/subscription-policy/subscription-policy.module.js';
import { SubscriptionsModule } from './resources/subscriptions/subscriptions.module.js';
import { TenantsModule } from './resources/tenants/tenants.module.js';
import { SvixModule } from './svix/svix.module.js';

/** What exists before the application does, and outlives it. */
export interface AppContext {
  settings: Settings;
  database: ConnectionSource;
  log: Log;
  shutdown: Shutdown;
  publicUrl: PublicUrl;
  egress: Egress;
  sandbox: Sandbox;
}

// In every process.
const MODULES = [
  DatabaseModule,
  ObservabilityModule,
  EventLoopModule,
  QueueModule,
  JournalModule,
  IdempotencyModule,
  ServerRecordsModule,
  AuthModule,
  BrandingModule,
  TenantsModule,
  EventTypesModule,
  SubscriptionPolicyModule,
  SubscriptionsModule,
  SecretsModule,
  CustomFormatsModule,
  DeliveryModule,
  IntakeModule,
  HistoryModule,
  StatsModule,
  SearchModule,
  StreamsModule,
  RetentionModule,
  RecoveryModule,
  ErasureModule,
  NotificationsModule,
  PortalModule,
  SvixModule,
];

@Module({
  imports: [DeliveryModule, EventTypesModule, IntakeModule],
  providers: [BackgroundJobsProcessor, LaneWakeupsProcessor, OutboxRelay, LaneSweeper],
})
class WorkerModule {}

@Module({})
export class AppModule {
  static forRoot({ settings, database, log, shutdown, publicUrl, egress, sandbox }: AppContext): DynamicModule {
    const shared: Provider[] = [
      { provide: SETTINGS, useValue: settings },
      { provide: ConnectionSource, useValue: database },
      { provide: Log, useValue: log },
      { provide: Shutdown, useValue: shutdown },
      { provide: PublicUrl, useValue: publicUrl },
      { provide: Egress, useValue: egress },
      { provide: Sandbox, useValue: sandbox },
    ];
    return {
      module: AppModule,
      global: true,
      imports: settings.role === 'api' ? MODULES : [...MODULES, WorkerModule],
      providers: [...shared, { provide: APP_FILTER, useClass: ProblemFilter }],
      exports: shared,
    };
  }
}
