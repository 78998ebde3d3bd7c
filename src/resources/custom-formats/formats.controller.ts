import { Controller, Delete, Get, Param, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Format } from '../../core/formats/format.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody, QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import {
  formatDefinitionSchema,
  formatPageSchema,
  type FormatQuery,
  formatQuerySchema,
  type FormatView,
  formatViewSchema,
  type Sample,
  type SampleQuery,
  sampleQuerySchema,
  sampleSchema,
} from './formats.schemas.js';
import { FormatsService } from './formats.service.js';
import { SampleRequestsService } from './sample-requests.service.js';

@ApiTags('Formats')
@Controller('v1')
export class FormatsController {
  constructor(
    private readonly formats: FormatsService,
    private readonly samples: SampleRequestsService,
  ) {}

  @Get('formats')
  @Operation({
    id: 'listFormats',
    summary: 'List the formats, built-in ones first',
    description: 'Managers and viewers see only those that the subscription policy offers.',
    access: 'read-events',
    returns: formatPageSchema,
  })
  list(@QueryString(formatQuerySchema) query: FormatQuery, @Caller() caller: Principal): Promise<Page<FormatView>> {
    return this.formats.list(query, caller);
  }

  @Get('formats/:name')
  @Operation({ id: 'getFormat', summary: 'Read a format', access: 'read-events', returns: formatViewSchema })
  read(@Param('name') name: string, @Caller() caller: Principal): Promise<FormatView> {
    return this.formats.read(name, caller);
  }

  @Put('formats/:name')
  @Operation({
    id: 'putFormat',
    summary: 'Define or replace a format of your own',
    access: 'admin',
    returns: formatViewSchema,
  })
  save(
    @Param('name') name: string,
    @JsonBody(formatDefinitionSchema) definition: Format,
    @Caller() caller: Principal,
  ): Promise<FormatView> {
    return this.formats.save(name, definition, caller);
  }

  @Delete('formats/:name')
  @Operation({ id: 'deleteFormat', summary: 'Delete a format that no subscription uses', access: 'admin', status: 204 })
  delete(@Param('name') name: string, @Caller() caller: Principal): Promise<void> {
    return this.formats.delete(name, caller);
  }

  @Get('event-types/:type/sample')
  @Operation({
    id: 'getSample',
    summary: 'Show the headers and body that a subscriber would get',
    access: 'read-events',
    returns: sampleSchema,
  })
  sample(
    @Param('type') type: string,
    @QueryString(sampleQuerySchema) query: SampleQuery,
    @Caller() caller: Principal,
  ): Promise<Sample> {
    return this.samples.of(type, query, caller);
  }
}
