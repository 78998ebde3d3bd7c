import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventTypesModule } from '../event-types/event-types.module.js';
import { VaultModule } from '../secrets/vault.module.js';
import { TenantsModule } from '../tenants/tenants.module.js';
import { CatchUpRequests } from './catch-up-requests.service.js';
import { ChallengeService } from './challenge.service.js';
import { DryRunService } from './dry-run.service.js';
import { EndpointLoader } from './endpoint-loader.service.js';
import { SettingsValidator } from './settings-validator.service.js';
import { SubscriptionDraftsService } from './subscription-drafts.service.js';
import { SubscriptionEditor } from './subscription-editor.service.js';
import { SubscriptionPresenter } from './subscription-presenter.service.js';
import { Subscription } from './subscription.entity.js';
import { SubscriptionsController } from './subscriptions.controller.js';
import { SubscriptionsService } from './subscriptions.service.js';

const exported = [
  SubscriptionsService,
  SubscriptionEditor,
  SubscriptionPresenter,
  EndpointLoader,
  SubscriptionDraftsService,
  ChallengeService,
  CatchUpRequests,
];

@Module({
  imports: [TypeOrmModule.forFeature([Subscription]), VaultModule, TenantsModule, EventTypesModule],
  controllers: [SubscriptionsController],
  providers: [...exported, SettingsValidator, DryRunService],
  exports: exported,
})
export class SubscriptionsModule {}
