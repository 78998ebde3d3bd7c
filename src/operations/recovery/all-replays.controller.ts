import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import {
  type AllReplaysQuery,
  allReplaysQuerySchema,
  replayPageSchema,
  replaySchema,
  type ReplayView,
} from './replays.schemas.js';
import { ReplaysService } from './replays.service.js';

@ApiTags('Recovery')
@Controller('v1/replays')
export class AllReplaysController {
  constructor(private readonly replays: ReplaysService) {}

  @Get()
  @Operation({
    id: 'listAllReplays',
    summary: 'List the replays of all tenants',
    access: 'app',
    returns: replayPageSchema,
  })
  list(@QueryString(allReplaysQuerySchema) query: AllReplaysQuery): Promise<Page<ReplayView>> {
    return this.replays.listAcrossTenants(query);
  }

  @Get(':replayId')
  @Operation({ id: 'findReplay', summary: 'Get a replay by its id alone', access: 'app', returns: replaySchema })
  get(@Param('replayId') replayId: string): Promise<ReplayView> {
    return this.replays.getAcrossTenants(replayId);
  }
}
