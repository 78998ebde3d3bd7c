import { MultiTenantHooklane } from '@hooklane/sdk';
import { Body, Controller, Get, Post, Res, UseGuards } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { Account } from '../accounts/accounts.service.js';
import { CurrentAccount, SignedInGuard } from '../accounts/signed-in.guard.js';
import { config } from '../config.js';
import { html, sendPage } from '../web/html.js';
import { checkedBy } from '../web/input.js';

// A mangled link from an email still opens the list of endpoints.
const linkRequestSchema = z.object({
  endpoint: z
    .string()
    .regex(/^\w{1,64}$/)
    .optional()
    .catch(undefined),
});

@Controller('webhooks')
@UseGuards(SignedInGuard)
export class WebhooksController {
  constructor(private readonly hooklane: MultiTenantHooklane) {}

  @Get()
  page(@Res() reply: FastifyReply): void {
    const content = html`<p id="trouble" role="alert" hidden>Your webhook settings cannot be reached at the moment.</p>
      <div id="portal" class="card"></div>
      <script type="module" src="/assets/webhooks.js"></script>`;
    sendPage(reply, 'Webhooks', content);
  }

  /** The tenant comes from the session, never from the request: whoever has the link can manage that tenant. */
  @Post('link')
  async link(
    @CurrentAccount() account: Account,
    @Body(checkedBy(linkRequestSchema)) { endpoint }: z.infer<typeof linkRequestSchema>,
  ): Promise<{ url: string }> {
    // Creates the tenant, or keeps its name and the address that hears of failing endpoints up to date.
    await this.hooklane.tenants.put(account.id, { name: account.company, notifyEmails: [account.email] });
    const { url } = await this.hooklane.forTenant(account.id).portalLinks.create({
      name: account.email,
      expiresIn: config.PORTAL_LINK_LIFETIME,
      embed: true,
      theme: 'system',
      subscription: endpoint,
    });
    return { url };
  }
}
