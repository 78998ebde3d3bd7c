import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventTypesModule } from '../event-types/event-types.module.js';
import { VaultModule } from '../secrets/vault.module.js';
import { TenantsModule } from '../tenants/tenants.module.js';
import { Challenge } from './challenge.js';
import { Checks } from './checks.js';
import { Drafts } from './drafts.js';
import { DryRun } from './dry-run.js';
import { Endpoints } from './endpoints.js';
import { SubscriptionEditor } from './subscription-editor.js';
import { SubscriptionViews } from './subscription-views.js';
import { Subscription } from './subscription.entity.js';
import { SubscriptionsController } from './subscriptions.controller.js';
import { Subscriptions } from './subscriptions.js';

const exported = [Subscriptions, SubscriptionViews, Endpoints, Drafts, Challenge];

@Module({
  imports: [TypeOrmModule.forFeature([Subscription]), VaultModule, TenantsModule, EventTypesModule],
  controllers: [SubscriptionsController],
  providers: [...exported, Checks, DryRun, SubscriptionEditor],
  exports: exported,
})
export class SubscriptionsModule {}
