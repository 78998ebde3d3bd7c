import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { type SearchQuery, searchQuerySchema, type SearchResults, searchResultsSchema } from './search.schemas.js';
import { SearchService } from './search.service.js';

@ApiTags('Tenants')
@Controller('v1/search')
export class SearchController {
  constructor(private readonly searches: SearchService) {}

  @Get()
  @Operation({
    id: 'searchAcrossTenants',
    summary: 'Find a tenant, subscription, event, attempt or batch in any tenant',
    access: 'admin',
    returns: searchResultsSchema,
  })
  search(@QueryString(searchQuerySchema) { q }: SearchQuery): Promise<SearchResults> {
    return this.searches.search(q);
  }
}
