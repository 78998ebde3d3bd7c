import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { ApiError } from '../api/client.js';
import { SLOW_REFRESH, useGet, useList } from '../api/queries.js';
import type { Event } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { useQueryState, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { type Column, PagedTable, DataTable } from '../ui/data-table.js';
import { TextFilter, TimeFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState, QueryResult } from '../ui/states.js';
import { Timestamp } from '../ui/time.js';

// More than the column can show.
const PREVIEW_LENGTH = 120;

const COLUMNS: Column<Event>[] = [
  {
    title: 'Type',
    cell: ({ type }) => (
      <span className="clip mono" title={type}>
        {type}
      </span>
    ),
  },
  { title: 'Id', width: '24%', wide: true, cell: ({ id }) => <span className="clip mono muted">{id}</span> },
  {
    title: 'Data',
    width: '34%',
    wide: true,
    cell: ({ data }) => <span className="clip mono muted">{data.text.slice(0, PREVIEW_LENGTH)}</span>,
  },
  { title: 'Received', width: 134, end: true, cell: ({ receivedAt }) => <Timestamp at={receivedAt} /> },
];

const NO_MATCH = <EmptyState title="No event matches">Events are kept for a limited time.</EmptyState>;

export default function EventsPage(): ReactNode {
  const tenant = useTenant();
  const { id } = useQueryState().pick('id');
  const publish = useCaller().mayPublish && (
    <Button component={Link} to={`${pagePaths.tenant(tenant)}/publish`}>
      Publish an event
    </Button>
  );
  return (
    <Page title="Events" about="Everything that was published, and where it went." actions={publish}>
      <Group gap="xs">
        <TextFilter name="id" label="Event id" width={260} />
        <TextFilter name="type" label="Type" width={220} />
        <TextFilter name="label" label="Label, as name:value" width={220} />
        <TextFilter name="idempotencyKey" label="Idempotency key" width={220} />
        <TimeFilter />
      </Group>
      {id ? <ById tenant={tenant} id={id} /> : <Filtered tenant={tenant} />}
    </Page>
  );
}

const tableOf = (
  tenant: string,
): { label: string; columns: Column<Event>[]; keyOf: (event: Event) => string; linkOf: (event: Event) => string } => ({
  label: 'Events',
  columns: COLUMNS,
  keyOf: ({ id }) => id,
  linkOf: ({ id }) => pagePaths.event(tenant, id),
});

function Filtered({ tenant }: { tenant: string }): ReactNode {
  const query = useQueryState().pick('type', 'label', 'idempotencyKey', 'since', 'until');
  const list = useList('listEvents', { path: { tenant }, query }, SLOW_REFRESH);
  const empty = Object.values(query).some(Boolean) ? (
    NO_MATCH
  ) : (
    <EmptyState title="No events yet">They appear here as they are published.</EmptyState>
  );
  return <PagedTable list={list} empty={empty} {...tableOf(tenant)} />;
}

function ById({ tenant, id }: { tenant: string; id: string }): ReactNode {
  const query = useGet('getEvent', { path: { tenant, id } });
  if (query.error instanceof ApiError && query.error.status === 404) return NO_MATCH;
  return (
    <QueryResult query={query}>{(event) => <DataTable rows={[event]} empty={null} {...tableOf(tenant)} />}</QueryResult>
  );
}
