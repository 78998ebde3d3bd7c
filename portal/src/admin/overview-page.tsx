import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { SLOW_REFRESH, useGet, useList } from '../api/queries.js';
import type { Subscription } from '../api/types.js';
import { ActivityCharts } from '../charts/activity.js';
import { RestartButton, useUndelivered } from '../endpoints/restart-button.js';
import { pagePaths } from '../shell/paths.js';
import { backlogCount, formatCount, NO_VALUE } from '../text/quantities.js';
import { endpointName, asSentence, statusReason } from '../text/reasons.js';
import { type Column, PagedTable, TwoLines } from '../ui/data-table.js';
import { Page, Section } from '../ui/page.js';
import { QueryResult } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';
import { RelativeTime } from '../ui/time.js';
import { FirstSteps } from './first-steps.js';

// Each row asks for its own backlog.
const ROWS_AT_ONCE = 10;

const COLUMNS: Column<Subscription>[] = [
  {
    title: 'Endpoint',
    cell: (row) => (
      <TwoLines
        main={endpointName(row)}
        below={row.statusDetail ? asSentence(row.statusDetail) : statusReason(row.statusReason, null)}
      />
    ),
  },
  { title: 'Tenant', width: '15%', wide: true, cell: ({ tenantId }) => <span className="clip">{tenantId}</span> },
  { title: 'Status', width: 76, cell: ({ status }) => <StatusTag of={status} /> },
  {
    title: 'Down since',
    width: 100,
    wide: true,
    end: true,
    cell: (row) => <RelativeTime at={row.outageStartedAt ?? row.statusChangedAt} />,
  },
  { title: 'Backlog', width: 84, wide: true, end: true, cell: (row) => <BacklogOf subscription={row} /> },
  {
    title: 'Action',
    width: 118,
    end: true,
    untitled: true,
    cell: (row) => <RestartButton subscription={row} variant="default" />,
  },
];

export default function OverviewPage(): ReactNode {
  const stats = useGet('getSystemStats', { query: { bucket: '1d' } }, { refetchInterval: SLOW_REFRESH });
  const statuses = Object.entries(stats.data?.subscriptions ?? {}).filter(([, number]) => number > 0);
  const tally = statuses.map(([status, number]) => `${formatCount(number)} ${status}`).join(', ');
  return (
    <Page title="Overview" about={tally ? `Endpoints across all tenants: ${tally}.` : 'Deliveries across all tenants.'}>
      <QueryResult query={stats}>
        {({ totals }) => {
          const endpoints = statuses.reduce((sum, [, number]) => sum + number, 0);
          return (
            <>
              {endpoints <= 1 && totals.succeeded === 0 && <FirstSteps />}
              {endpoints > 0 && (
                <>
                  <ActivityCharts />
                  <UnhealthyEndpoints status="failed" />
                  <UnhealthyEndpoints status="failing" />
                </>
              )}
            </>
          );
        }}
      </QueryResult>
    </Page>
  );
}

const HEADINGS = {
  failed: { title: 'Stopped, until someone reactivates them', none: 'No endpoint has failed.' },
  failing: { title: 'Failing, and still being tried', none: 'No endpoint is failing.' },
};

function UnhealthyEndpoints({ status }: { status: keyof typeof HEADINGS }): ReactNode {
  const { title, none } = HEADINGS[status];
  const list = useList('listAllSubscriptions', { query: { status, limit: ROWS_AT_ONCE } }, SLOW_REFRESH);
  return (
    <Section title={title}>
      <PagedTable
        label={title}
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        linkOf={pagePaths.endpoint}
        noteOf={(row) => (
          <>
            {row.tenantId} · <BacklogOf subscription={row} /> waiting
          </>
        )}
        empty={
          <Text size="sm" c="dimmed">
            {none}
          </Text>
        }
      />
    </Section>
  );
}

function BacklogOf({ subscription }: { subscription: Subscription }): ReactNode {
  const { backlog } = useUndelivered(subscription);
  return backlog ? backlogCount(backlog) : NO_VALUE;
}
