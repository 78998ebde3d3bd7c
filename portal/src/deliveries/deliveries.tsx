import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { pathOf } from '../api/client.js';
import { LIVE, useList } from '../api/queries.js';
import type { Delivery, Subscription } from '../api/types.js';
import { useAddress } from '../shell/location.js';
import { ChoiceFilter, TextFilter, TimeFilter } from '../ui/filters.js';
import { type Column, PagedRows } from '../ui/data-table.js';
import { Empty } from '../ui/states.js';
import { Status } from '../ui/tag.js';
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
  { title: 'Status', width: 100, cell: ({ status }) => <Status of={status} /> },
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
  const address = useAddress();
  const query = address.pick('status', 'type', 'since', 'until');
  const list = useList('listDeliveries', { path: pathOf(subscription), query }, LIVE);
  const empty = Object.values(query).some(Boolean) ? (
    <Empty title="No delivery matches" />
  ) : (
    <Empty title="No deliveries yet">Each event for this endpoint appears here as soon as it is published.</Empty>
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
      <PagedRows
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
