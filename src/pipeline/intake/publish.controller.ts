import { Controller, Post, Req, Res } from '@nestjs/common';
import { ApiHeader, ApiQuery, ApiResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Steps } from '../../core/flow/steps.js';
import { invalidField } from '../../core/problems/problem.js';
import { isoText } from '../../core/time/iso-text.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { ROLES_WITH_ACCESS } from '../../infrastructure/http/access.js';
import { InTenant } from '../../infrastructure/http/caller.decorator.js';
import { type RawBody, TextBody } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { forbidden } from '../../resources/auth/auth-problems.js';
import { TenantsService } from '../../resources/tenants/tenants.service.js';
import { IntakeService, type PublishRequest } from './intake.service.js';
import type { EventInput } from './event-fields.js';
import { parseEvent, parseEventBatch } from './parse-publish-request.js';
import { publishBatchSchema, publishEventSchema } from './publish.schemas.js';
import type { PublishReceipt } from './routed-publish.js';

const publishedSchema = z.object({ id: z.string(), type: z.string(), timestamp: z.iso.datetime() }).meta({
  id: 'PublishedEvent',
  examples: [{ id: 'evt_01mcz4k2q8000000f3v9x7t1ra', type: 'email.delivered', timestamp: '2030-01-31T09:30:00.000Z' }],
});

const publishedBatchSchema = z
  .object({ data: z.array(z.object({ id: z.string(), duplicate: z.boolean() })).describe('In the order given.') })
  .meta({ id: 'PublishedBatch', examples: [{ data: [{ id: 'evt_01mcz4k2q8000000f3v9x7t1ra', duplicate: false }] }] });

// W3C Trace Context says to ignore a header that is not valid.
const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16}-[\da-f]{2}$/;

export function traceparentOf({ headers: { traceparent } }: FastifyRequest): string | undefined {
  return typeof traceparent === 'string' && TRACEPARENT.test(traceparent) ? traceparent : undefined;
}

const keyOf = (request: FastifyRequest): string | undefined => request.headers['idempotency-key']?.toString();

function* parseOne(text: string, key: string | undefined): Steps<EventInput[]> {
  return [yield* parseEvent(text, key)];
}

// These routes send their own answers. When Nest sends one, it keeps the request and its body in a WeakMap, from which
// only a full garbage collection frees them.
@ApiTags('Events')
@ApiHeader({ name: 'Idempotency-Key', required: false, description: 'In a batch, item n gets the key `key[n]`.' })
@ApiHeader({ name: 'traceparent', required: false, description: 'Passed on to subscribers.' })
@ApiQuery({
  name: 'createTenant',
  required: false,
  type: Boolean,
  description: 'Creates the tenant if it is missing and the events are accepted. For the roles `admin` and `app`.',
})
@Controller('v1/tenants/:tenant/events')
export class PublishController {
  constructor(
    private readonly intake: IntakeService,
    private readonly tenants: TenantsService,
  ) {}

  @Post()
  @Operation({
    id: 'publishEvent',
    summary: 'Publish an event',
    description: 'A 202 means that the event and its deliveries are committed.',
    access: 'publish',
    status: 202,
    returns: publishedSchema,
    findsTenantItself: true,
  })
  @ApiResponse({ status: 200, description: 'The key was used before, for this event', standardSchema: publishedSchema })
  async publish(
    @InTenant() tenant: TenantScope,
    @TextBody(publishEventSchema) body: RawBody | undefined,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { inputs, receipts } = await this.intake.publish(tenant, {
      text: (await body?.text()) ?? '',
      parse: (text) => parseOne(text, keyOf(request)),
      createTenant: this.creatorOf(tenant, request),
      traceparent: traceparentOf(request),
    });
    const [[input], [receipt]] = [inputs, receipts] as [[EventInput], [PublishReceipt]];
    const published: z.infer<typeof publishedSchema> = {
      id: receipt.id,
      type: input.type,
      timestamp: isoText(receipt.timestamp),
    };
    void reply.status(receipt.duplicate ? 200 : 202).send(published);
  }

  @Post('batch')
  @Operation({
    id: 'publishEventBatch',
    summary: 'Publish up to 1,000 events',
    description: 'The body may also be a bare array, or JSON Lines. All of the events are stored, or none.',
    access: 'publish',
    status: 202,
    returns: publishedBatchSchema,
    findsTenantItself: true,
  })
  async publishBatch(
    @InTenant() tenant: TenantScope,
    @TextBody(publishBatchSchema) body: RawBody | undefined,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { receipts } = await this.intake.publish(tenant, {
      text: (await body?.text()) ?? '',
      parse: (text) => parseEventBatch(text, keyOf(request)),
      createTenant: this.creatorOf(tenant, request),
      traceparent: traceparentOf(request),
    });
    const published: z.infer<typeof publishedBatchSchema> = {
      data: receipts.map(({ id, duplicate }) => ({ id, duplicate })),
    };
    void reply.send(published);
  }

  /** The query is read by hand, since a schema would cost every publish, and refuse parameters that were always ignored. */
  private creatorOf(tenant: TenantScope, { query, principal }: FastifyRequest): PublishRequest['createTenant'] {
    const { createTenant } = query as { createTenant?: unknown };
    if (createTenant === undefined || createTenant === '' || createTenant === 'false' || !principal) return undefined;
    if (createTenant !== 'true') throw invalidField('createTenant', 'must be true or false');
    if (!ROLES_WITH_ACCESS.app.some((role) => role === principal.role))
      throw forbidden(principal.role, ROLES_WITH_ACCESS.app);
    return () => this.tenants.findOrCreate(tenant.guess?.alias ?? tenant.id, principal.actor);
  }
}
