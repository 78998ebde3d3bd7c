import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useGet } from '../api/queries.js';
import type { SearchResult } from '../api/types.js';
import { useQueryState } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { capitalise, endpointName } from '../text/reasons.js';
import { type Column, DataTable, TwoLines } from '../ui/data-table.js';
import { TextFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState, QueryResult } from '../ui/states.js';
import { Tag } from '../ui/tag.js';

function linesOf({ kind, id, name, url }: SearchResult): { main: string; below: string | null } {
  if (kind === 'subscription') return { main: endpointName({ name, url: url ?? '' }), below: name ? url : id };
  return { main: name ?? id, below: name ? id : url };
}

const tenantOf = ({ tenantId, tenantName }: SearchResult): string => tenantName ?? tenantId;

const COLUMNS: Column<SearchResult>[] = [
  { title: 'Result', cell: (result) => <TwoLines {...linesOf(result)} /> },
  { title: 'Tenant', width: '28%', wide: true, cell: (result) => <span className="clip">{tenantOf(result)}</span> },
  {
    title: 'Kind',
    width: 100,
    end: true,
    cell: ({ kind }) => <Tag>{kind === 'subscription' ? 'Endpoint' : capitalise(kind)}</Tag>,
  },
];

function linkOf({ kind, id, tenantId, subscriptionId, eventId }: SearchResult): string {
  const endpoint = pagePaths.endpoint({ tenantId, id: subscriptionId ?? '' });
  return {
    tenant: pagePaths.endpoints(tenantId),
    subscription: endpoint,
    event: pagePaths.event(tenantId, id),
    attempt: `${endpoint}/attempts?attempt=${id}`,
    batch: `${endpoint}?delivery=${eventId ?? ''}`,
  }[kind];
}

export default function SearchPage(): ReactNode {
  const { q } = useQueryState().pick('q');
  const query = useGet('searchAcrossTenants', { query: { q } }, { enabled: q !== '' });
  return (
    <Page title="Search" about="Part of a tenant’s name, part of an endpoint’s host, or any id, in all tenants.">
      <TextFilter name="q" label="Name, host or id" width={560} isMain />
      {q !== '' && (
        <QueryResult query={query}>
          {({ data, truncated }) => (
            <>
              <DataTable
                label="Results"
                rows={data}
                columns={COLUMNS}
                keyOf={({ kind, id }) => `${kind} ${id}`}
                linkOf={linkOf}
                noteOf={(result) => result.kind !== 'tenant' && `In ${tenantOf(result)}`}
                empty={
                  <EmptyState title="Nothing matches">
                    The id of an event, an attempt or a batch must be whole, and history is kept for a limited time.
                  </EmptyState>
                }
              />
              {truncated && (
                <Text size="sm" c="dimmed">
                  There are more. Type more to narrow them down.
                </Text>
              )}
            </>
          )}
        </QueryResult>
      )}
    </Page>
  );
}
