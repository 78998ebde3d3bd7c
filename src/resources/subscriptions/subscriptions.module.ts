import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventTypesModule } from '../event-types/event-types.module.js';
import { VaultModule } from '../secrets/vault.module.js';
import { TenantsModule } from '../tenants/tenants.module.js';
import { Challenge } from './challenge.service.js';
import { Checks } from './settings-validator.service.js';
import { Drafts } from './subscription-drafts.service.js';
import { DryRun } from './dry-run.service.js';
import { Endpoints } from './endpoint-loader.service.js';
import { SubscriptionEditor } from './subscription-editor.service.js';
import { SubscriptionViews } from './subscription-presenter.service.js';
import { Subscription } from './subscription.entity.js';
import { SubscriptionsController } from './subscriptions.controller.js';
import { Subscriptions } from './subscriptions.service.js';

const exported = [Subscriptions, SubscriptionViews, Endpoints, Drafts, Challenge];

@Module({
  imports: [TypeOrmModule.forFeature([Subscription]), VaultModule, TenantsModule, EventTypesModule],
  controllers: [SubscriptionsController],
  providers: [...exported, Checks, DryRun, SubscriptionEditor],
  exports: exported,
})
export class SubscriptionsModule {}
