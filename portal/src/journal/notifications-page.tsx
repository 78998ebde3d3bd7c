import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { SLOW_REFRESH, useList } from '../api/queries.js';
import type { Notification } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { useQueryState, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { plural } from '../text/quantities.js';
import { endpointName, statusReason } from '../text/reasons.js';
import { type Column, PagedTable, TwoLines } from '../ui/data-table.js';
import { ChoiceFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';
import { RelativeTime } from '../ui/time.js';

const EMAIL: Record<Notification['email']['status'], string> = {
  pending: 'Waiting to be sent',
  sent: 'Sent',
  damped: 'Left out: a repeat',
  refused: 'Refused',
  no_smtp: 'Not sent',
  no_recipients: 'Nobody to send to',
  obsolete: 'Endpoint was deleted',
};

function EmailStatus({ status }: Pick<Notification['email'], 'status'>): ReactNode {
  return useCaller().isAdmin && status === 'no_smtp' ? 'No mail server is set' : EMAIL[status];
}

const whatHappened = ({ expired, reason, lastError }: Notification): string =>
  expired === null ? statusReason(reason, lastError) : `${plural(expired, 'delivery', 'deliveries')} expired.`;

const COLUMNS: Column<Notification>[] = [
  { title: 'Endpoint', cell: (notice) => <TwoLines main={endpointName(notice)} below={whatHappened(notice)} /> },
  { title: 'Kind', width: 100, cell: ({ kind }) => <StatusTag of={kind} /> },
  { title: 'Tenant', width: '13%', wide: true, cell: ({ tenantId }) => <span className="clip">{tenantId}</span> },
  {
    title: 'Email',
    width: '20%',
    wide: true,
    cell: ({ email }) => (
      <>
        <EmailStatus status={email.status} />
        <span className="clip muted" title={email.error ?? email.recipients.join(', ')}>
          {email.error ?? email.recipients.join(', ')}
        </span>
      </>
    ),
  },
  { title: 'When', width: 80, end: true, cell: ({ createdAt }) => <RelativeTime at={createdAt} /> },
];

/** Of one tenant, or of all. */
export default function NotificationsPage(): ReactNode {
  const tenant = useTenant();
  const query = useQueryState().pick('kind');
  const list = useList(
    tenant ? 'listNotifications' : 'listAllNotifications',
    { path: { tenant }, query },
    SLOW_REFRESH,
  );
  return (
    <Page
      title={tenant ? 'Notifications' : 'All notifications'}
      about="Each time an endpoint failed or recovered, and whether an email said so."
    >
      <Group>
        <ChoiceFilter name="kind" any="Any kind" choices={['failing', 'failed', 'recovered', 'expired']} />
      </Group>
      <PagedTable
        label="Notifications"
        list={list}
        columns={COLUMNS.filter(({ title }) => !tenant || title !== 'Tenant')}
        keyOf={({ id }) => id}
        linkOf={({ tenantId, subscriptionId }) => pagePaths.endpoint({ tenantId, id: subscriptionId })}
        empty={<EmptyState title={query.kind ? 'No notification matches' : 'Nothing has gone wrong'} />}
      />
    </Page>
  );
}
