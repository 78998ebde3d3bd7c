import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { RELAXED, useGet, useList } from '../api/queries.js';
import type { Subscription } from '../api/types.js';
import { Activity } from '../charts/activity.js';
import { Restart, useBacklog } from '../endpoints/restart-button.js';
import { page } from '../shell/paths.js';
import { backlogCount, count, NONE } from '../text/quantities.js';
import { endpointName, sentence, statusReason } from '../text/reasons.js';
import { Page, Section } from '../ui/page.js';
import { type Column, PagedRows, TwoLines } from '../ui/data-table.js';
import { Loaded } from '../ui/states.js';
import { Status } from '../ui/tag.js';
import { Time } from '../ui/time.js';
import { FirstSteps } from './first-steps.js';

// Each row asks for its own backlog.
const ROWS_AT_ONCE = 10;

const COLUMNS: Column<Subscription>[] = [
  {
    title: 'Endpoint',
    cell: (row) => (
      <TwoLines
        main={endpointName(row)}
        below={row.statusDetail ? sentence(row.statusDetail) : statusReason(row.statusReason, null)}
      />
    ),
  },
  { title: 'Tenant', width: '15%', wide: true, cell: ({ tenantId }) => <span className="clip">{tenantId}</span> },
  { title: 'Status', width: 76, cell: ({ status }) => <Status of={status} /> },
  {
    title: 'Down since',
    width: 100,
    wide: true,
    end: true,
    cell: (row) => <Time at={row.outageStartedAt ?? row.statusChangedAt} />,
  },
  { title: 'Backlog', width: 84, wide: true, end: true, cell: (row) => <BacklogOf subscription={row} /> },
  {
    title: 'Action',
    width: 118,
    end: true,
    untitled: true,
    cell: (row) => <Restart subscription={row} variant="default" />,
  },
];

export default function OverviewPage(): ReactNode {
  const stats = useGet('getSystemStats', { query: { bucket: '1d' } }, { refetchInterval: RELAXED });
  const statuses = Object.entries(stats.data?.subscriptions ?? {}).filter(([, number]) => number > 0);
  const tally = statuses.map(([status, number]) => `${count(number)} ${status}`).join(', ');
  return (
    <Page title="Overview" about={tally ? `Endpoints across all tenants: ${tally}.` : 'Deliveries across all tenants.'}>
      <Loaded query={stats}>
        {({ totals }) => {
          const endpoints = statuses.reduce((sum, [, number]) => sum + number, 0);
          return (
            <>
              {endpoints <= 1 && totals.succeeded === 0 && <FirstSteps />}
              {endpoints > 0 && (
                <>
                  <Activity />
                  <Trouble status="failed" />
                  <Trouble status="failing" />
                </>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

const TROUBLE = {
  failed: { title: 'Stopped, until someone reactivates them', none: 'No endpoint has failed.' },
  failing: { title: 'Failing, and still being tried', none: 'No endpoint is failing.' },
};

function Trouble({ status }: { status: keyof typeof TROUBLE }): ReactNode {
  const { title, none } = TROUBLE[status];
  const list = useList('listAllSubscriptions', { query: { status, limit: ROWS_AT_ONCE } }, RELAXED);
  return (
    <Section title={title}>
      <PagedRows
        label={title}
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        linkOf={page.endpoint}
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
  const backlog = useBacklog(subscription);
  return backlog ? backlogCount(backlog) : NONE;
}
