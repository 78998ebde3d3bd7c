import { Button, Group } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { pathOf } from '../api/client.js';
import { FAST_REFRESH, useList } from '../api/queries.js';
import { useAttemptTail } from '../api/stream.js';
import type { Attempt, Subscription } from '../api/types.js';
import { useQueryState } from '../shell/location.js';
import { formatLatency, plural } from '../text/quantities.js';
import { type Column, PagedTable, DataTable } from '../ui/data-table.js';
import { ChoiceFilter, TextFilter, TimeFilter } from '../ui/filters.js';
import { EmptyState, ErrorState } from '../ui/states.js';
import { Tag } from '../ui/tag.js';
import { Timestamp } from '../ui/time.js';
import { AttemptOutcome } from './outcome.js';

const subjectOf = ({ test, batchId, eventIds }: Attempt): string =>
  test ? 'Test' : batchId ? `Batch of ${plural(eventIds.length, 'event')}` : eventIds.join();

const COLUMNS: Column<Attempt>[] = [
  { title: 'Event', cell: (attempt) => <span className="clip mono">{subjectOf(attempt)}</span> },
  { title: 'Outcome', width: 100, cell: (attempt) => <AttemptOutcome attempt={attempt} /> },
  {
    title: 'Reason',
    width: '30%',
    wide: true,
    cell: ({ error }) => (
      <span className="clip muted" title={error?.message}>
        {error?.message}
      </span>
    ),
  },
  { title: 'Attempt', width: 72, wide: true, end: true, cell: ({ number }) => `#${number}` },
  { title: 'Took', width: 80, wide: true, end: true, cell: ({ durationMs }) => formatLatency(durationMs) },
  { title: 'Started', width: 134, end: true, cell: ({ startedAt }) => <Timestamp at={startedAt} /> },
];

export function Attempts({ subscription }: { subscription: Subscription }): ReactNode {
  const address = useQueryState();
  const query = address.pick('outcome', 'statusClass', 'trigger', 'eventId', 'since', 'until');
  const list = useList('listAttempts', { path: pathOf(subscription), query }, FAST_REFRESH);
  const empty = Object.values(query).some(Boolean) ? (
    <EmptyState title="No attempt matches" />
  ) : (
    <EmptyState title="No attempts yet">
      Every request to this endpoint is listed here, retries and tests too.
    </EmptyState>
  );
  return (
    <>
      <Group gap="xs">
        <TextFilter name="eventId" label="Event id" />
        <ChoiceFilter name="outcome" any="Any outcome" choices={['succeeded', 'failed']} />
        <ChoiceFilter
          name="statusClass"
          label="Answer"
          any="Any answer"
          choices={['2xx', '3xx', '4xx', '5xx', 'none']}
        />
        <ChoiceFilter name="trigger" any="Any trigger" choices={['scheduled', 'manual']} />
        <TimeFilter />
      </Group>
      <PagedTable
        label="Attempts"
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        linkOf={({ id }) => address.with({ attempt: id })}
        empty={empty}
      />
    </>
  );
}

export function LiveTail({ subscription }: { subscription: Subscription }): ReactNode {
  const address = useQueryState();
  const [following, setFollowing] = useState(true);
  const { attempts, connected, error } = useAttemptTail(subscription.tenantId, subscription.id, following);
  const state = !following || error ? 'Stopped' : connected ? 'Listening' : 'Connecting';
  return (
    <>
      <Group justify="space-between">
        <span role="status">
          <Tag tone={state === 'Listening' ? 'good' : 'plain'}>{state}</Tag>
        </span>
        <Button variant="default" onClick={() => setFollowing(!following)}>
          {following ? 'Stop' : 'Start'}
        </Button>
      </Group>
      {error && <ErrorState error={error} />}
      <DataTable
        label="Live attempts"
        rows={attempts}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        linkOf={({ id }) => address.with({ attempt: id })}
        empty={<EmptyState title="Waiting for attempts">They appear here as they are made.</EmptyState>}
      />
    </>
  );
}
