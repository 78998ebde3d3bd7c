import { Button, Center, Group } from '@mantine/core';
import { PlusIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { usePolicy } from '../api/policy.js';
import { SLOW_REFRESH, useAll } from '../api/queries.js';
import { useSubscriptions } from '../api/reference.js';
import type { Subscription, SubscriptionSummary } from '../api/types.js';
import { Sparkline } from '../charts/sparkline.js';
import { useCaller } from '../session/caller.js';
import { useQueryState, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { backlogCount, NO_VALUE, formatPercent, plural } from '../text/quantities.js';
import { endpointName } from '../text/reasons.js';
import { type Column, DataTable, TwoLines } from '../ui/data-table.js';
import { ChoiceFilter, TextFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState, ErrorState, QueryResult } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';

// What is broken comes first.
const STATUSES = ['failed', 'failing', 'active', 'paused', 'archived'];
// A tenant may have a thousand, which are all searched but not all drawn.
const DRAWN_AT_ONCE = 100;

export default function EndpointsPage(): ReactNode {
  const tenant = useTenant();
  const address = useQueryState();
  const subscriptions = useSubscriptions(tenant, { refetchInterval: SLOW_REFRESH });
  const stats = useAll('getTenantStats', { path: { tenant } }, { refetchInterval: SLOW_REFRESH });
  const [drawn, setDrawn] = useState(DRAWN_AT_ONCE);
  const { mayManage } = useCaller();
  const most = usePolicy().data?.limits?.subscriptions ?? Infinity;
  const isFull = (subscriptions.data?.length ?? 0) >= most;
  const add = mayManage && !isFull && (
    <Button component={Link} to={`${pagePaths.endpoints(tenant)}/new`} leftSection={<PlusIcon />}>
      Add endpoint
    </Button>
  );

  const summaries = new Map(stats.data?.map((summary) => [summary.subscriptionId, summary]));
  const search = address.get('search').trim().toLowerCase();
  const found = (subscriptions.data ?? [])
    .filter(({ status }) => [status, ''].includes(address.get('status')))
    .filter(({ id, name, url }) => [id, name, url].some((text) => text?.toLowerCase().includes(search)))
    .sort((one, other) => STATUSES.indexOf(one.status) - STATUSES.indexOf(other.status));

  return (
    <Page
      title="Endpoints"
      about={`The URLs that events are sent to.${mayManage && isFull && most > 0 ? ` ${fullNote(most)}` : ''}`}
      actions={add}
    >
      <QueryResult query={subscriptions}>
        {(all) =>
          all.length === 0 ? (
            <EmptyState title="No endpoints yet">
              An endpoint is a URL of yours. Each event that it asks for is signed, sent to it, and retried until it
              answers.
            </EmptyState>
          ) : (
            <>
              <Group gap="xs">
                <TextFilter name="search" label="Name, URL or id" width={280} />
                <ChoiceFilter name="status" any="Any status" choices={STATUSES} />
              </Group>
              {stats.error && !subscriptions.error && <ErrorState error={stats.error} retry={stats.refetch} />}
              <DataTable
                label="Endpoints"
                rows={found.slice(0, drawn)}
                columns={columns(summaries)}
                keyOf={({ id }) => id}
                linkOf={pagePaths.endpoint}
                noteOf={({ id }) => backlogNote(summaries.get(id))}
                empty={<EmptyState title="No endpoint matches" />}
              />
              {found.length > drawn && (
                <Center>
                  <Button variant="default" onClick={() => setDrawn(drawn + DRAWN_AT_ONCE)}>
                    Show more
                  </Button>
                </Center>
              )}
            </>
          )
        }
      </QueryResult>
    </Page>
  );
}

const fullNote = (most: number): string => `You can have ${plural(most, 'endpoint')}. To add another, delete one.`;

const backlogNote = (summary: SubscriptionSummary | undefined): string =>
  summary?.backlog.count ? `${backlogCount(summary.backlog)} waiting` : '';

function columns(summaries: Map<string, SubscriptionSummary>): Column<Subscription>[] {
  const fromStats =
    (show: (summary: SubscriptionSummary) => ReactNode) =>
    ({ id }: Subscription): ReactNode => {
      const summary = summaries.get(id);
      return summary ? show(summary) : NO_VALUE;
    };
  return [
    { title: 'Endpoint', cell: (row) => <TwoLines main={endpointName(row)} below={row.name ? row.url : null} /> },
    { title: 'Status', width: 86, cell: ({ status }) => <StatusTag of={status} /> },
    {
      title: 'Event types',
      width: '18%',
      wide: true,
      cell: ({ eventTypes }) => (
        <span className="clip muted" title={eventTypes?.join(', ')}>
          {eventTypes?.join(', ') ?? 'All'}
        </span>
      ),
    },
    { title: 'Last 24 hours', width: 145, wide: true, cell: fromStats(({ series }) => <Sparkline {...series} />) },
    { title: 'Success', width: 74, end: true, cell: fromStats(({ totals }) => formatPercent(totals.successRate)) },
    { title: 'Waiting', width: 84, end: true, wide: true, cell: fromStats(({ backlog }) => backlogCount(backlog)) },
  ];
}
