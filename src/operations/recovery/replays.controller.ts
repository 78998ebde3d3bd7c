import { Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody, QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import {
  type NewReplay,
  newReplaySchema,
  replayPageSchema,
  type ReplayQuery,
  replayQuerySchema,
  replaySchema,
  type ReplayView,
} from './replays.schemas.js';
import { ReplaysService } from './replays.service.js';

@ApiTags('Recovery')
@Controller('v1/tenants/:tenant/subscriptions/:id/replays')
export class ReplaysController {
  constructor(private readonly replays: ReplaysService) {}

  @Post()
  @Operation({
    id: 'createReplay',
    summary: 'Replay a range of time',
    description: "Queues, in the background, the events that match the subscription's present filters.",
    access: 'manage',
    status: 202,
    returns: replaySchema,
  })
  create(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @JsonBody(newReplaySchema) input: NewReplay,
    @Caller() caller: Principal,
  ): Promise<ReplayView> {
    return this.replays.start(tenant, id, input, caller);
  }

  @Get()
  @Operation({ id: 'listReplays', summary: "List a subscription's replays", access: 'read', returns: replayPageSchema })
  list(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @QueryString(replayQuerySchema) query: ReplayQuery,
  ): Promise<Page<ReplayView>> {
    return this.replays.list(tenant, id, query);
  }

  @Get(':replayId')
  @Operation({ id: 'getReplay', summary: "Get a replay's progress", access: 'read', returns: replaySchema })
  get(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Param('replayId') replayId: string,
  ): Promise<ReplayView> {
    return this.replays.get(tenant, id, replayId);
  }
}
