import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { SLOW_REFRESH, useList } from '../api/queries.js';
import type { EventSummary } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { useQueryState, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { type Column, PagedTable } from '../ui/data-table.js';
import { TextFilter, TimeFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState } from '../ui/states.js';
import { Timestamp } from '../ui/time.js';
import { DeliveryStates, Identifier, Preview } from './event-cells.js';
import { typeQuery } from './type-query.js';

const COLUMNS: Column<EventSummary>[] = [
  { title: 'Event', cell: ({ type }) => <Identifier text={type} /> },
  { title: 'Data', width: '32%', wide: true, cell: ({ preview }) => <Preview text={preview} /> },
  { title: 'Deliveries', width: '22%', wide: true, cell: ({ deliveries }) => <DeliveryStates counts={deliveries} /> },
  { title: 'Received', width: 134, end: true, cell: ({ receivedAt }) => <Timestamp at={receivedAt} /> },
];

export default function EventsPage(): ReactNode {
  const tenant = useTenant();
  const filters = useQueryState().pick('id', 'type', 'label', 'idempotencyKey', 'since', 'until');
  const { id, type, ...others } = filters;
  // An id names one event, of whatever type, so the other filters have nothing to add.
  const query = id ? { externalId: id, type: '*,hooklane.*' } : { ...typeQuery(type), ...others };
  const list = useList('listEventSummaries', { path: { tenant }, query }, SLOW_REFRESH);
  const publish = useCaller().mayPublish && (
    <Button component={Link} to={`${pagePaths.tenant(tenant)}/publish`}>
      Publish an event
    </Button>
  );
  const empty = Object.values(filters).some(Boolean) ? (
    <EmptyState title="No event matches">Events are kept for a limited time.</EmptyState>
  ) : (
    <EmptyState title="No events yet">They appear here as they are published.</EmptyState>
  );
  return (
    <Page title="Events" about="Everything that was published, and where it went." actions={publish}>
      <Group gap="xs">
        <TextFilter name="id" label="Event id or external id" width={260} />
        <TextFilter name="type" label="Type" width={220} />
        <TextFilter name="label" label="Label, as name:value" width={220} />
        <TextFilter name="idempotencyKey" label="Idempotency key" width={220} />
        <TimeFilter />
      </Group>
      <PagedTable
        label="Events"
        list={list}
        columns={COLUMNS}
        keyOf={(event) => event.id}
        linkOf={(event) => pagePaths.event(tenant, event.id)}
        captionOf={(event) => <Identifier text={event.id} />}
        noteOf={({ preview, deliveries }) => (
          <>
            <Preview text={preview} />
            <DeliveryStates counts={deliveries} />
          </>
        )}
        empty={empty}
      />
    </Page>
  );
}
