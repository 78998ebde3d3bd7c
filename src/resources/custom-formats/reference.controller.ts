import { Controller, Get, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { LADDERS } from '../../core/retry/ladders.js';
import { ladderLength, retryPolicy } from '../../core/retry/policy.js';
import { formatDuration } from '../../core/time/duration.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller } from '../../infrastructure/http/caller.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { onePage, type Page } from '../../infrastructure/http/page.js';
import { egressIpPageSchema, type Ladder, ladderPageSchema } from './formats.schemas.js';
import { VisibleFormatsService } from './visible-formats.service.js';

const LADDER_VIEWS = [...LADDERS].map(([name, delays]): Ladder => ({
  name,
  delays: [...delays],
  attempts: delays.length + 1,
  length: formatDuration(ladderLength(retryPolicy({ schedule: name }))),
}));

/** What is fixed for as long as the server runs. */
@ApiTags('Formats')
@Controller('v1')
export class ReferenceController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly visible: VisibleFormatsService,
  ) {}

  @Get('retry-ladders')
  @Operation({
    id: 'listRetryLadders',
    summary: 'List the named retry ladders',
    access: 'read-events',
    returns: ladderPageSchema,
  })
  async ladders(@Caller() caller: Principal): Promise<Page<Ladder>> {
    const names = await this.visible.ladders(caller);
    return onePage(LADDER_VIEWS.filter(({ name }) => names?.has(name) ?? true));
  }

  @Get('egress-ips')
  @Operation({
    id: 'listEgressIps',
    summary: 'List the addresses that requests come from',
    access: 'read-events',
    returns: egressIpPageSchema,
  })
  egressIps(): Page<string> {
    return onePage(this.settings.egressIps);
  }
}
