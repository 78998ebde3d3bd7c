import { Group } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { call, pathOf } from '../api/client.js';
import { FAST_REFRESH, SLOW_REFRESH, useList } from '../api/queries.js';
import type { Delivery, Subscription } from '../api/types.js';
import { Identifier, Preview } from '../events/event-cells.js';
import { typeQuery } from '../events/type-query.js';
import { useQueryState } from '../shell/location.js';
import { type Column, PagedTable } from '../ui/data-table.js';
import { TextFilter, TimeFilter } from '../ui/filters.js';
import { EmptyState } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';
import { Timestamp } from '../ui/time.js';
import { LastResult } from './outcome.js';
import { StateFilter } from './state-filter.js';

const columnsFor = (subscription: Subscription): Column<Delivery>[] => [
  { title: 'Event', cell: ({ type }) => <Identifier text={type} /> },
  { title: 'Status', width: 100, wide: true, cell: ({ state }) => <StatusTag of={state} /> },
  {
    title: 'Last result and data',
    width: '40%',
    wide: true,
    cell: (delivery) => (
      <>
        <LastResult delivery={delivery} to={subscription} />
        <Preview text={delivery.preview} />
      </>
    ),
  },
  { title: 'Attempts', width: 80, wide: true, end: true, cell: ({ attempts }) => attempts },
  { title: 'Received', width: 134, end: true, cell: ({ receivedAt }) => <Timestamp at={receivedAt} /> },
];

export function Deliveries({ subscription }: { subscription: Subscription }): ReactNode {
  const address = useQueryState();
  const filters = address.pick('status', 'type', 'since', 'until');
  const { status, type, ...period } = filters;
  const path = pathOf(subscription);
  const query = { ...typeQuery(type), ...period };
  const list = useList(
    'listDeliveries',
    { path, query: { ...query, state: status, include: 'preview' } },
    FAST_REFRESH,
  );
  const counts = useQuery({
    queryKey: ['counts', path, query],
    queryFn: ({ signal }) => call('countDeliveries', { path, query }, signal),
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => (state.data?.capped.length ? SLOW_REFRESH : FAST_REFRESH),
  });
  const empty = Object.values(filters).some(Boolean) ? (
    <EmptyState title="No delivery matches" />
  ) : (
    <EmptyState title="No deliveries yet">
      Each event for this endpoint appears here as soon as it is published.
    </EmptyState>
  );
  return (
    <>
      <Group gap="xs">
        <TextFilter name="type" label="Type" />
        <TimeFilter />
      </Group>
      <StateFilter counts={counts.data} />
      <PagedTable
        label="Deliveries"
        list={list}
        columns={columnsFor(subscription)}
        keyOf={({ eventId }) => eventId}
        linkOf={({ eventId }) => address.with({ delivery: eventId })}
        captionOf={({ eventId }) => <Identifier text={eventId} />}
        noteOf={({ state, preview }) => (
          <>
            <Preview text={preview} />
            <StatusTag of={state} />
          </>
        )}
        empty={empty}
      />
    </>
  );
}
