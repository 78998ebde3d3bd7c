import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { pathOf } from '../api/client.js';
import { FAST_REFRESH, useList } from '../api/queries.js';
import type { Delivery, Subscription } from '../api/types.js';
import { useQueryState } from '../shell/location.js';
import { type Column, PagedTable } from '../ui/data-table.js';
import { ChoiceFilter, TextFilter, TimeFilter } from '../ui/filters.js';
import { EmptyState } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';
import { Timestamp } from '../ui/time.js';
import { LastResult } from './outcome.js';

const columnsFor = (subscription: Subscription): Column<Delivery>[] => [
  {
    title: 'Event',
    cell: ({ type }) => (
      <span className="clip mono" title={type}>
        {type}
      </span>
    ),
  },
  { title: 'Status', width: 100, cell: ({ status }) => <StatusTag of={status} /> },
  {
    title: 'Latest',
    width: '45%',
    wide: true,
    cell: (delivery) => <LastResult delivery={delivery} to={subscription} />,
  },
  { title: 'Attempts', width: 80, wide: true, end: true, cell: ({ attempts }) => attempts },
  { title: 'Received', width: 134, end: true, cell: ({ receivedAt }) => <Timestamp at={receivedAt} /> },
];

export function Deliveries({ subscription }: { subscription: Subscription }): ReactNode {
  const address = useQueryState();
  const query = address.pick('status', 'type', 'since', 'until');
  const list = useList('listDeliveries', { path: pathOf(subscription), query }, FAST_REFRESH);
  const empty = Object.values(query).some(Boolean) ? (
    <EmptyState title="No delivery matches" />
  ) : (
    <EmptyState title="No deliveries yet">
      Each event for this endpoint appears here as soon as it is published.
    </EmptyState>
  );
  return (
    <>
      <Group gap="xs">
        <TextFilter name="type" label="Type, such as email.*" />
        <ChoiceFilter
          name="status"
          any="Any status"
          choices={['pending', 'succeeded', 'failed', 'skipped', 'expired']}
        />
        <TimeFilter />
      </Group>
      <PagedTable
        label="Deliveries"
        list={list}
        columns={columnsFor(subscription)}
        keyOf={({ eventId }) => eventId}
        linkOf={({ eventId }) => address.with({ delivery: eventId })}
        empty={empty}
      />
    </>
  );
}
