import { MultiTenantHooklane } from '@hooklane/sdk';
import { HooklaneModule } from '@hooklane/sdk/nestjs';
import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { AccountsController } from './accounts/accounts.controller.js';
import { AccountsService } from './accounts/accounts.service.js';
import { SessionsService } from './accounts/sessions.service.js';
import { SignInFilter } from './accounts/signed-in.guard.js';
import { config } from './config.js';
import { Database } from './database.js';
import { InvoicesController } from './invoices/invoices.controller.js';
import { InvoicesService } from './invoices/invoices.service.js';
import { AssetsController } from './web/assets.controller.js';
import { WebhooksController } from './webhooks/webhooks.controller.js';

@Module({
  imports: [
    HooklaneModule.forRoot({
      // This client has no default tenant, so an event can never go to the wrong customer for want of an id.
      client: MultiTenantHooklane,
      url: config.HOOKLANE_URL,
      apiKey: config.HOOKLANE_APP_KEY,
      maxRetries: 1,
    }),
  ],
  controllers: [AccountsController, InvoicesController, WebhooksController, AssetsController],
  providers: [
    Database,
    AccountsService,
    SessionsService,
    InvoicesService,
    { provide: APP_FILTER, useClass: SignInFilter },
  ],
})
export class AppModule {}
