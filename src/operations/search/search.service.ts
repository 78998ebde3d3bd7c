import { Injectable } from '@nestjs/common';
import { firstIdAt, isId, timeOfId } from '../../core/ids/id.js';
import { days } from '../../core/time/duration.js';
import { containsPattern } from '../../infrastructure/database/contains.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { maskUrl } from '../../infrastructure/egress/url-secrets.js';
import { EARLIEST_END, LATEST_END } from '../history/attempts.sql.js';
import { MOST_OF_A_KIND, type SearchResult, type SearchResults } from './search.schemas.js';
import {
  FIND_ATTEMPT,
  FIND_BATCH,
  FIND_EVENT,
  FIND_EVENTS_BY_EXTERNAL_ID,
  FIND_SUBSCRIPTIONS,
  FIND_TENANTS,
} from './search.sql.js';

type Search = [kind: SearchResult['kind'], statement: string, values: string[]];
type Row = Pick<SearchResult, 'id' | 'tenantId' | 'tenantName'> & Partial<SearchResult>;

/** Finds things across tenants. */
@Injectable()
export class SearchService {
  constructor(private readonly database: Database) {}

  async search(text: string): Promise<SearchResults> {
    const results: SearchResults = { data: [], truncated: false };
    // One after another, so that a search holds one connection.
    for (const [kind, statement, values] of searchesFor(text)) {
      const rows = await this.database.run<Row>(statement, values);
      results.data.push(...rows.slice(0, MOST_OF_A_KIND).map((row) => present(kind, row)));
      results.truncated ||= rows.length > MOST_OF_A_KIND;
    }
    return results;
  }
}

function searchesFor(text: string): Search[] {
  // Of a URL that was pasted whole, the rest may be masked where it is stored.
  const host = /^https?:\/\/([^/?#]+)/i.exec(text)?.[1] ?? text;
  return [
    historySearchFor(text),
    ['tenant', FIND_TENANTS, [text, containsPattern(text)]],
    ['subscription', FIND_SUBSCRIPTIONS, [text, containsPattern(host)]],
  ];
}

function historySearchFor(text: string): Search {
  if (isId('evt', text)) return ['event', FIND_EVENT, [text]];
  if (isId('att', text)) {
    const day = timeOfId(text) - (timeOfId(text) % days(1));
    return ['attempt', FIND_ATTEMPT, [text, firstIdAt('evt', day), firstIdAt('evt', day + days(1))]];
  }
  if (!isId('bat', text)) return ['event', FIND_EVENTS_BY_EXTERNAL_ID, [text]];
  const range = [EARLIEST_END, LATEST_END].map((offset) => firstIdAt('att', timeOfId(text) + offset));
  return ['batch', FIND_BATCH, [text, ...range]];
}

function present(kind: SearchResult['kind'], row: Row): SearchResult {
  const { id, name = null, tenantId, tenantName, subscriptionId = null, url, eventId = null } = row;
  // An earlier release stored the URL as it was, and the job that masks it may not have come this far.
  return { kind, id, name, tenantId, tenantName, subscriptionId, url: url ? maskUrl(url) : null, eventId };
}
