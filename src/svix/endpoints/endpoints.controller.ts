import { Delete, Get, Patch, Post, Put, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Problem } from '../../core/problems/problem.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { SubscriptionEditor } from '../../resources/subscriptions/subscription-editor.service.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { SvixQuery } from '../http/input.js';
import { type List, listOfPage, type ListQuery, listQueryOf, pageQueryOf } from '../http/list.js';
import { APP, SvixController, SvixRoute } from '../http/route.decorator.js';
import { type EndpointTarget, Target } from './endpoint-target.decorator.js';
import {
  type Endpoint,
  type EndpointIn,
  endpointInSchema,
  type EndpointPatch,
  endpointPatchSchema,
  showEndpoint,
} from './endpoint.js';
import { EndpointsService } from './endpoints.service.js';

@SvixController(`${APP}/endpoint`)
export class EndpointsController {
  constructor(
    private readonly endpoints: EndpointsService,
    private readonly subscriptions: SubscriptionsService,
    private readonly editor: SubscriptionEditor,
  ) {}

  @Get()
  @SvixRoute('read')
  async list(
    @InTenant() tenant: TenantScope,
    @SvixQuery(listQueryOf('sub')) query: ListQuery,
    @Caller() caller: Principal,
  ): Promise<List<Endpoint>> {
    const page = await this.subscriptions.list(tenant, pageQueryOf(query), caller);
    return listOfPage(page, query, ({ id }) => id, showEndpoint);
  }

  @Post()
  @SvixRoute('manage', { status: 201 })
  async create(
    @InTenant() tenant: TenantScope,
    @JsonBody(endpointInSchema) input: EndpointIn,
    @Caller() caller: Principal,
  ): Promise<Endpoint> {
    return showEndpoint(await this.endpoints.create(tenant, input, caller));
  }

  @Get(':subscription')
  @SvixRoute('read')
  async get(@Target() target: EndpointTarget): Promise<Endpoint> {
    return showEndpoint(await this.endpoints.read(target));
  }

  @Put(':subscription')
  @SvixRoute('manage')
  async put(
    @Target() target: EndpointTarget,
    @JsonBody(endpointInSchema) input: EndpointIn,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Endpoint> {
    const current = await this.endpoints.read(target).catch(unlessNotFound);
    if (current) return showEndpoint(await this.endpoints.replace(target, current, input));
    const created = await this.endpoints.create(target.tenant, input, target.caller);
    reply.status(201);
    return showEndpoint(created);
  }

  @Patch(':subscription')
  @SvixRoute('manage')
  async patch(
    @Target() target: EndpointTarget,
    @JsonBody(endpointPatchSchema) patch: EndpointPatch,
  ): Promise<Endpoint> {
    return showEndpoint(await this.endpoints.update(target, await this.endpoints.read(target), patch));
  }

  @Delete(':subscription')
  @SvixRoute('manage', { status: 204 })
  delete(@Target() { tenant, id, caller }: EndpointTarget): Promise<void> {
    return this.editor.delete(tenant, id, caller);
  }
}

function unlessNotFound(error: unknown): undefined {
  if (error instanceof Problem && error.status === 404) return undefined;
  throw error;
}
