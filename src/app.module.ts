import { type DynamicModule, Module, type Provider } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { AuthModule } from './auth/auth.module.js';
import { SETTINGS, type Settings } from './config/settings.js';
import { CustomFormatsModule } from './custom-formats/custom-formats.module.js';
import { DatabaseAddress } from './database/database-address.js';
import { DatabaseModule } from './database/database.module.js';
import { DeliveryModule } from './delivery/delivery.module.js';
import { LanesProcessor } from './delivery/lanes.processor.js';
import { Sweeper } from './delivery/sweeper.js';
import { Egress } from './egress/egress.js';
import { EventTypesModule } from './event-types/event-types.module.js';
import { EventsModule } from './events/events.module.js';
import { OutboxFeeder } from './events/outbox-feeder.js';
import { HistoryModule } from './history/history.module.js';
import { ProblemFilter } from './http/problem.filter.js';
import { PublicUrl } from './http/public-url.js';
import { JournalModule } from './journal/journal.module.js';
import { NotificationsModule } from './notifications/notifications.module.js';
import { Log } from './observability/log.js';
import { ObservabilityModule } from './observability/observability.module.js';
import { Shutdown } from './observability/shutdown.js';
import { PortalModule } from './portal/portal.module.js';
import { ChoresProcessor } from './queue/chores.processor.js';
import { QueueModule } from './queue/queue.module.js';
import { RecoveryModule } from './recovery/recovery.module.js';
import { Sandbox } from './sandbox/sandbox.js';
import { SecretsModule } from './secrets/secrets.module.js';
import { SubscriptionsModule } from './subscriptions/subscriptions.module.js';
import { TenantsModule } from './tenants/tenants.module.js';

/** What exists before the application does, and outlives it. */
export interface Surroundings {
  settings: Settings;
  database: DatabaseAddress;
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
  QueueModule,
  JournalModule,
  AuthModule,
  TenantsModule,
  EventTypesModule,
  SubscriptionsModule,
  SecretsModule,
  CustomFormatsModule,
  DeliveryModule,
  EventsModule,
  HistoryModule,
  RecoveryModule,
  NotificationsModule,
  PortalModule,
];

@Module({
  imports: [DeliveryModule, EventsModule],
  providers: [ChoresProcessor, LanesProcessor, OutboxFeeder, Sweeper],
})
class WorkerModule {}

@Module({})
export class AppModule {
  static within({ settings, database, log, shutdown, publicUrl, egress, sandbox }: Surroundings): DynamicModule {
    const shared: Provider[] = [
      { provide: SETTINGS, useValue: settings },
      { provide: DatabaseAddress, useValue: database },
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
