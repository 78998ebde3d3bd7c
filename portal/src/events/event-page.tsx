import type { ReactNode } from 'react';
import { FAST_REFRESH, useGet } from '../api/queries.js';
import type { Event } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { useParameter, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { Copyable } from '../ui/copy.js';
import { DescriptionList } from '../ui/description-list.js';
import { Page, Section } from '../ui/page.js';
import { QueryResult } from '../ui/states.js';
import { Chips } from '../ui/tag.js';
import { RelativeTime, Timestamp } from '../ui/time.js';
import { Destinations } from './destinations.js';
import { EraseData, EventData } from './event-data.js';

export default function EventPage(): ReactNode {
  const tenant = useTenant();
  const name = useParameter('id');
  const { mayManageTenants } = useCaller();
  const query = useGet('getEvent', { path: { tenant, id: name } }, { refetchInterval: FAST_REFRESH });
  return (
    <Page
      title={query.data?.type ?? 'Event'}
      back={{ to: pagePaths.events(tenant), label: 'Events' }}
      about={<Copyable text={query.data?.id ?? name} what="event id" />}
    >
      <QueryResult query={query}>
        {(event) => (
          <>
            <Facts event={event} />
            <Destinations tenant={tenant} event={event} />
            <Section
              title="Data"
              actions={mayManageTenants && !event.erasedAt && <EraseData tenant={tenant} id={event.id} />}
            >
              <EventData event={event} />
            </Section>
          </>
        )}
      </QueryResult>
    </Page>
  );
}

function Facts({ event }: { event: Event }): ReactNode {
  const { receivedAt, timestamp, deliverAt, externalId, idempotencyKey, eraseAfter, erasedAt } = event;
  const labels = Object.entries(event.labels).flatMap(([name, values]) =>
    [values].flat().map((value) => `${name}:${value}`),
  );
  return (
    <DescriptionList
      of={{
        Received: (
          <>
            <Timestamp at={receivedAt} /> (<RelativeTime at={receivedAt} />)
          </>
        ),
        Happened: Math.abs(Date.parse(timestamp) - Date.parse(receivedAt)) >= 1000 && <Timestamp at={timestamp} />,
        'Scheduled for': deliverAt && <Timestamp at={deliverAt} />,
        'External id': externalId && <Copyable text={externalId} what="external id" />,
        'Idempotency key': idempotencyKey && <Copyable text={idempotencyKey} what="idempotency key" />,
        Labels: labels.length > 0 && <Chips items={labels} />,
        'Data kept until': eraseAfter && !erasedAt && <Timestamp at={eraseAfter} />,
      }}
    />
  );
}
