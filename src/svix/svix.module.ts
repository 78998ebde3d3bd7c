import { Module } from '@nestjs/common';
import { shapeProblemsBelow } from '../infrastructure/http/problem.filter.js';
import { ErasureModule } from '../operations/erasure/erasure.module.js';
import { HistoryModule } from '../operations/history/history.module.js';
import { RecoveryModule } from '../operations/recovery/recovery.module.js';
import { StatsModule } from '../operations/stats/stats.module.js';
import { IntakeModule } from '../pipeline/intake/intake.module.js';
import { AuthModule } from '../resources/auth/auth.module.js';
import { EventTypesModule } from '../resources/event-types/event-types.module.js';
import { SecretsModule } from '../resources/secrets/secrets.module.js';
import { SubscriptionsModule } from '../resources/subscriptions/subscriptions.module.js';
import { TenantsModule } from '../resources/tenants/tenants.module.js';
import { ApplicationsController } from './applications/applications.controller.js';
import { ApplicationsService } from './applications/applications.service.js';
import { CredentialsController } from './endpoints/credentials.controller.js';
import { EndpointsController } from './endpoints/endpoints.controller.js';
import { EndpointsService } from './endpoints/endpoints.service.js';
import { StatsController } from './endpoints/stats.controller.js';
import { TransformationController } from './endpoints/transformation.controller.js';
import { EventTypesController } from './event-types/event-types.controller.js';
import { HealthController } from './health.controller.js';
import { toSvixError } from './http/errors.js';
import { INGEST_PREFIX } from './http/not-served.js';
import { PREFIX } from './http/route.decorator.js';
import { AttemptsController } from './messages/attempts.controller.js';
import { ExamplesController } from './messages/examples.controller.js';
import { MessagePagesService } from './messages/message-pages.service.js';
import { MessagesController } from './messages/messages.controller.js';
import { PublishController } from './messages/publish.controller.js';
import { PortalAccessController } from './portal-access.controller.js';
import { ReplaysController } from './tasks/replays.controller.js';
import { TasksController } from './tasks/tasks.controller.js';

/** Svix's API, as a translation onto the services that Hooklane's own API calls. */
@Module({
  imports: [
    AuthModule,
    TenantsModule,
    EventTypesModule,
    SubscriptionsModule,
    SecretsModule,
    IntakeModule,
    HistoryModule,
    StatsModule,
    RecoveryModule,
    ErasureModule,
  ],
  controllers: [
    HealthController,
    PortalAccessController,
    ApplicationsController,
    EventTypesController,
    EndpointsController,
    CredentialsController,
    TransformationController,
    StatsController,
    PublishController,
    ExamplesController,
    MessagesController,
    AttemptsController,
    ReplaysController,
    TasksController,
  ],
  providers: [ApplicationsService, EndpointsService, MessagePagesService],
})
export class SvixModule {
  constructor() {
    for (const prefix of [PREFIX, INGEST_PREFIX]) shapeProblemsBelow(prefix, toSvixError);
  }
}
