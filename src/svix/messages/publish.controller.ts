import { Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type Labels, matchesLabels } from '../../core/filters/labels.js';
import { matchesAnyPattern } from '../../core/filters/type-pattern.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody, type RawBody } from '../../infrastructure/http/input.decorator.js';
import { validate } from '../../infrastructure/http/validation.js';
import { EventHistoryService } from '../../operations/history/event-history.service.js';
import { IntakeService } from '../../pipeline/intake/intake.service.js';
import { readKeyHeader } from '../../pipeline/intake/parse-publish-request.js';
import { traceparentOf } from '../../pipeline/intake/publish.controller.js';
import type { PublishReceipt } from '../../pipeline/intake/routed-publish.js';
import { RoutingTableCache } from '../../pipeline/intake/routing-table-cache.service.js';
import { noSuchTenant } from '../../resources/tenants/no-such-tenant.js';
import { applicationInSchema } from '../applications/application.js';
import { ApplicationsService } from '../applications/applications.service.js';
import { CHANNELS, channelsSchema, nameSchema } from '../fields.js';
import { APP, SvixController, SvixRoute } from '../http/route.decorator.js';
import { showMessage, showPublished } from './message.js';
import { type MessageInput, parseMessage } from './parse-message.js';

type PublishRequest = FastifyRequest<{ Params: { tenant: string }; Querystring: { with_content?: unknown } }>;

const broughtSchema = z.object({ application: applicationInSchema });
const precheckSchema = z.object({ eventType: nameSchema, channels: channelsSchema.nullish() });

@SvixController(`${APP}/msg`)
export class PublishController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly intake: IntakeService,
    private readonly routingTables: RoutingTableCache,
    private readonly events: EventHistoryService,
    private readonly applications: ApplicationsService,
  ) {}

  // It sends its own answer, for the reason that Hooklane's publish routes do.
  @Post()
  @SvixRoute('publish', { status: 202, findsTenantItself: true })
  async publish(@Req() request: PublishRequest, @Res() reply: FastifyReply): Promise<void> {
    const {
      tenant: guess,
      principal,
      body,
    } = request as PublishRequest & { tenant: TenantScope; principal: Principal };
    const key = readKeyHeader(request.headers['idempotency-key']?.toString());
    const { tenant, inputs, receipts } = await this.intake.publish(guess, {
      text: (await (body as RawBody | undefined)?.text()) ?? '',
      parse: (text) => parseMessage(text, key, this.settings.retentionMs),
      traceparent: traceparentOf(request),
      createTenant: ([message]) => this.createApplication(request.params.tenant, message, principal),
    });
    const [[input], [receipt]] = [inputs, receipts] as [[MessageInput], [PublishReceipt]];
    const withContent = request.query.with_content !== 'false';
    // A repeated key is answered with the message that it first made, whatever the new body says.
    const first = receipt.duplicate ? await this.events.lookUp(tenant, receipt.id) : undefined;
    void reply.send(first ? showMessage(first, withContent) : showPublished(input, receipt.id, withContent));
  }

  /** Whether any endpoint wants such a message. One with a filter counts, since there is no payload to try it on. */
  @Post('precheck/active')
  @SvixRoute('publish')
  async precheck(
    @InTenant() tenant: TenantScope,
    @JsonBody(precheckSchema) { eventType, channels }: z.output<typeof precheckSchema>,
  ): Promise<{ active: boolean }> {
    const routes = [...((await this.routingTables.read(tenant.id))?.byId.values() ?? [])];
    const labels: Labels = channels ? { [CHANNELS]: channels } : {};
    const active = routes.some(
      (route) => matchesAnyPattern(route.eventTypes, eventType) && matchesLabels(route.labels, labels),
    );
    return { active };
  }

  private createApplication(name: string, message: MessageInput | undefined, caller: Principal): Promise<TenantScope> {
    if (message?.application === undefined) throw noSuchTenant(name);
    const { application } = validate(broughtSchema, { application: JSON.parse(message.application) as unknown });
    return this.applications.createForPath(name, application, caller);
  }
}
