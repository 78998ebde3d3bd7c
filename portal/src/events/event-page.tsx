import type { ReactNode } from 'react';
import { FAST_REFRESH, useGet } from '../api/queries.js';
import { useSubscriptions } from '../api/reference.js';
import type { Delivery } from '../api/types.js';
import { LastResult } from '../deliveries/outcome.js';
import { useCaller } from '../session/caller.js';
import { useParameter, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { endpointName } from '../text/reasons.js';
import { Code } from '../ui/code.js';
import { Copyable } from '../ui/copy.js';
import { type Column, DataTable } from '../ui/data-table.js';
import { DescriptionList } from '../ui/description-list.js';
import { Page, Section } from '../ui/page.js';
import { EmptyState, QueryResult } from '../ui/states.js';
import { Chips, StatusTag } from '../ui/tag.js';
import { RelativeTime, Timestamp } from '../ui/time.js';

export default function EventPage(): ReactNode {
  const tenant = useTenant();
  const id = useParameter('id');
  const query = useGet('getEvent', { path: { tenant, id } }, { refetchInterval: FAST_REFRESH });
  return (
    <Page
      title={query.data?.type ?? 'Event'}
      back={{ to: pagePaths.events(tenant), label: 'Events' }}
      about={<Copyable text={id} what="event id" />}
    >
      <QueryResult query={query}>
        {({ receivedAt, timestamp, deliverAt, idempotencyKey, labels, data, deliveries }) => (
          <>
            <DescriptionList
              of={{
                Received: (
                  <>
                    <Timestamp at={receivedAt} /> (<RelativeTime at={receivedAt} />)
                  </>
                ),
                Happened: Math.abs(Date.parse(timestamp) - Date.parse(receivedAt)) >= 1000 && (
                  <Timestamp at={timestamp} />
                ),
                'Scheduled for': deliverAt && <Timestamp at={deliverAt} />,
                'Idempotency key': idempotencyKey && <Copyable text={idempotencyKey} what="idempotency key" />,
                Labels: Object.keys(labels).length > 0 && (
                  <Chips
                    items={Object.entries(labels).flatMap(([name, values]) =>
                      [values].flat().map((value) => `${name}:${value}`),
                    )}
                  />
                ),
              }}
            />
            <Section title="Where it went">
              <Destinations tenant={tenant} deliveries={deliveries} />
            </Section>
            <Section title="Data">
              <Code text={data.text} what="event data" />
            </Section>
          </>
        )}
      </QueryResult>
    </Page>
  );
}

function Destinations({ tenant, deliveries }: { tenant: string; deliveries: Delivery[] }): ReactNode {
  const { mayRead } = useCaller();
  const subscriptions = new Map(useSubscriptions(tenant, { enabled: mayRead }).data?.map((known) => [known.id, known]));
  const nameOf = (id: string): string => endpointName(subscriptions.get(id) ?? { name: id, url: '' });
  const columns: Column<Delivery>[] = [
    {
      title: 'Endpoint',
      cell: ({ subscriptionId }) => <span className="clip">{nameOf(subscriptionId)}</span>,
    },
    { title: 'Status', width: 100, cell: ({ status }) => <StatusTag of={status} /> },
    {
      title: 'Latest',
      width: '40%',
      wide: true,
      cell: (delivery) => <LastResult delivery={delivery} to={subscriptions.get(delivery.subscriptionId)} />,
    },
    { title: 'Attempts', width: 80, end: true, cell: ({ attempts }) => attempts },
  ];
  const linkOf = ({ subscriptionId, eventId }: Delivery): string =>
    `${pagePaths.endpoint({ tenantId: tenant, id: subscriptionId })}?delivery=${eventId}`;
  return (
    <DataTable
      label="Deliveries"
      rows={deliveries}
      columns={columns}
      keyOf={({ subscriptionId }) => subscriptionId}
      linkOf={mayRead ? linkOf : undefined}
      empty={
        <EmptyState title="No endpoint asked for this event">
          An endpoint that is added later can get it with a replay.
        </EmptyState>
      }
    />
  );
}
