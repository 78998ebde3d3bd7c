import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { call } from '../api/client.js';
import { useApiMutation, useList } from '../api/queries.js';
import { useSubscriptions } from '../api/reference.js';
import type { Delivery, EventWithDeliveries, Routing } from '../api/types.js';
import { LastResult } from '../deliveries/outcome.js';
import { useCaller } from '../session/caller.js';
import { pagePaths } from '../shell/paths.js';
import { endpointName } from '../text/reasons.js';
import { type Column, DataTable, PagedTable } from '../ui/data-table.js';
import { Section } from '../ui/page.js';
import { EmptyState } from '../ui/states.js';
import { StatusTag, Tag } from '../ui/tag.js';

interface Props {
  tenant: string;
  event: EventWithDeliveries;
}

export function Destinations({ tenant, event }: Props): ReactNode {
  const { mayRead } = useCaller();
  const subscriptions = new Map(useSubscriptions(tenant, { enabled: mayRead }).data?.map((known) => [known.id, known]));
  const nameOf = (id: string): string => endpointName(subscriptions.get(id) ?? { name: id, url: '' });
  const latestOf = (delivery: Delivery): ReactNode => (
    <LastResult delivery={delivery} to={subscriptions.get(delivery.subscriptionId)} />
  );
  const columns: Column<Delivery>[] = [
    { title: 'Endpoint', cell: ({ subscriptionId }) => <span className="clip">{nameOf(subscriptionId)}</span> },
    { title: 'Status', width: 110, cell: ({ state }) => <StatusTag of={state} /> },
    { title: 'Latest', width: '44%', wide: true, cell: latestOf },
    { title: 'Attempts', width: 80, wide: true, end: true, cell: ({ attempts }) => attempts },
  ];
  const linkOf = ({ subscriptionId }: Delivery): string =>
    `${pagePaths.endpoint({ tenantId: tenant, id: subscriptionId })}?delivery=${event.id}`;
  return (
    <>
      <Section title="Where it went">
        <DataTable
          label="Deliveries"
          rows={event.deliveries}
          columns={columns}
          keyOf={({ subscriptionId }) => subscriptionId}
          linkOf={mayRead ? linkOf : undefined}
          noteOf={latestOf}
          empty={
            <EmptyState title="No endpoint asked for this event">
              An endpoint that is added later can get it with a replay.
            </EmptyState>
          }
        />
      </Section>
      {mayRead && <PassedOver tenant={tenant} event={event} />}
    </>
  );
}

const REASONS: Partial<Record<Routing['reason'], string>> = {
  other_subscription: 'Not addressed',
  created_later: 'Added later',
  archived: 'Archived',
  type: 'Type',
  label: 'Label',
  filter: 'Filter',
  filter_error: 'Filter error',
};

const CAVEATS: Record<Routing['basis'], string> = {
  unchanged: '',
  earlier_settings: ' It has been changed since.',
  present_settings: ' This goes by its present settings, which may have been different then.',
};

const explanationOf = ({ message, basis }: Routing): string => message + CAVEATS[basis];

const COLUMNS: Column<Routing>[] = [
  { title: 'Endpoint', cell: (routing) => <span className="clip">{endpointName(routing)}</span> },
  {
    title: 'Reason',
    width: 110,
    wide: true,
    cell: ({ reason }) => (
      <Tag tone={reason === 'filter_error' ? 'warn' : 'plain'}>{REASONS[reason] ?? 'Not known'}</Tag>
    ),
  },
  {
    title: 'Why',
    width: '46%',
    wide: true,
    cell: (routing) => <span className="muted">{explanationOf(routing)}</span>,
  },
];

/** It is not refreshed, as filters are run again for it. */
function PassedOver({ tenant, event }: Props): ReactNode {
  const maySend = useCaller().mayManage && !event.erasedAt && !event.subscriptionId;
  const list = useList('listEventRouting', { path: { tenant, id: event.id }, query: { routed: 'false' } });
  if (list.data?.length === 0) return null;
  const send: Column<Routing> = {
    title: 'Actions',
    untitled: true,
    width: 120,
    end: true,
    cell: ({ subscriptionId, status }) =>
      status !== 'archived' && <SendOnce path={{ tenant, id: subscriptionId, eventId: event.id }} />,
  };
  return (
    <Section title="Where it did not go">
      <PagedTable
        label="Endpoints that did not get it"
        list={list}
        columns={maySend ? [...COLUMNS, send] : COLUMNS}
        keyOf={({ subscriptionId }) => subscriptionId}
        linkOf={({ subscriptionId }) => `${pagePaths.endpoint({ tenantId: tenant, id: subscriptionId })}/details`}
        noteOf={explanationOf}
        empty={null}
      />
    </Section>
  );
}

function SendOnce({ path }: { path: Record<string, string> }): ReactNode {
  const send = useApiMutation(() => call('resendEvent', { path }), { done: 'Queued for one attempt' });
  return (
    <Button variant="default" size="xs" loading={send.isPending} onClick={() => send.mutate()}>
      Send once
    </Button>
  );
}
