import { Button, Drawer, Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { call, pathOf } from '../api/client.js';
import { useAll, useChange, useGet } from '../api/queries.js';
import type { Delivery, Subscription } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { useAddress } from '../shell/location.js';
import { page } from '../shell/paths.js';
import { latency } from '../text/quantities.js';
import { ending } from '../text/reasons.js';
import { Code } from '../ui/code.js';
import { Copy } from '../ui/copy.js';
import { Facts } from '../ui/description-list.js';
import { Fold } from '../ui/collapsible.js';
import { Loaded } from '../ui/states.js';
import { Status } from '../ui/tag.js';
import { Timestamp } from '../ui/time.js';
import { AttemptDetail } from './attempt-detail.js';
import { Due, isHeld, Outcome } from './outcome.js';

interface Props {
  subscription: Subscription;
}

// Whoever has just pressed Retry is watching for the answer.
const WATCHING = 1500;

/** The panel for the delivery or the attempt that the address names. */
export function Inspector({ subscription }: Props): ReactNode {
  const address = useAddress();
  const { delivery, attempt } = address.pick('delivery', 'attempt');
  return (
    <Drawer
      opened={Boolean(delivery || attempt)}
      title={delivery ? 'Delivery' : 'Attempt'}
      padding="lg"
      transitionProps={{ exitDuration: 0 }}
      onClose={() => address.set({ delivery: '', attempt: '' })}
    >
      {delivery ? (
        <DeliveryPanel subscription={subscription} eventId={delivery} />
      ) : (
        attempt && <AttemptPanel subscription={subscription} attemptId={attempt} />
      )}
    </Drawer>
  );
}

function DeliveryPanel({ subscription, eventId }: Props & { eventId: string }): ReactNode {
  const { tenantId } = subscription;
  const path = pathOf(subscription);
  const query = useGet('getDelivery', { path: { ...path, eventId } }, { refetchInterval: WATCHING });
  const attempts = useAll('listAttempts', { path, query: { eventId } }, { refetchInterval: WATCHING });
  const event = useGet('getEvent', { path: { tenant: tenantId, id: eventId } });

  return (
    <Loaded query={query}>
      {(delivery) => (
        <Stack>
          <Facts
            of={{
              Status: (
                <>
                  <Status of={delivery.status} /> {ending(delivery)}
                </>
              ),
              Type: <span className="mono">{delivery.type}</span>,
              Event: (
                <>
                  <Link className="link mono" to={page.event(tenantId, eventId)}>
                    {eventId}
                  </Link>{' '}
                  <Copy text={eventId} what="event id" />
                </>
              ),
              Batch: delivery.batchId && <span className="mono">{delivery.batchId}</span>,
              Received: <Timestamp at={delivery.receivedAt} />,
              'Next attempt': delivery.nextAttemptAt && <Due at={delivery.nextAttemptAt} to={subscription} />,
              Finished: delivery.finishedAt && <Timestamp at={delivery.finishedAt} />,
            }}
          />
          <DeliveryActions subscription={subscription} delivery={delivery} />
          <div>
            <Fold title="Event data">
              <Loaded query={event}>{({ data }) => <Code what="event data" text={data.text} />}</Loaded>
            </Fold>
            <Loaded query={attempts}>
              {(all) =>
                all.map((attempt, index) => (
                  <Fold
                    key={attempt.id}
                    open={index === 0}
                    title={
                      <>
                        Attempt {attempt.number} &nbsp;
                        <Outcome attempt={attempt} />
                      </>
                    }
                    summary={
                      <>
                        {latency(attempt.durationMs)} · <Timestamp at={attempt.startedAt} />
                      </>
                    }
                  >
                    <AttemptDetail attempt={attempt} />
                  </Fold>
                ))
              }
            </Loaded>
          </div>
        </Stack>
      )}
    </Loaded>
  );
}

function DeliveryActions({ subscription, delivery }: Props & { delivery: Delivery }): ReactNode {
  const path = { ...pathOf(subscription), eventId: delivery.eventId };
  const retry = useChange(() => call('retryDelivery', { path }), {
    done: isHeld(subscription) ? 'It will be sent when the endpoint is active again' : 'Retrying',
  });
  const skip = useChange(() => call('skipDelivery', { path }), { done: 'Skipped' });
  if (!useCaller().mayManage) return null;
  const pending = delivery.status === 'pending';
  const what = pending && delivery.batchId ? ' the batch' : '';
  return (
    <Group gap="xs">
      <Button loading={retry.isPending} onClick={() => retry.mutate()}>
        {delivery.status === 'succeeded' ? 'Send again' : `Retry${what} now`}
      </Button>
      {pending && (
        <Button variant="default" loading={skip.isPending} onClick={() => skip.mutate()}>
          Skip{what}
        </Button>
      )}
    </Group>
  );
}

function AttemptPanel({ subscription, attemptId }: Props & { attemptId: string }): ReactNode {
  const address = useAddress();
  const query = useGet('getAttempt', { path: { ...pathOf(subscription), attemptId } });
  return (
    <Loaded query={query}>
      {(attempt) => (
        <Stack>
          <Facts
            of={{
              Attempt: attempt.test ? 'A test' : `#${attempt.number}`,
              [attempt.batchId ? 'Deliveries' : 'Delivery']: !attempt.test && (
                <Stack gap={2} mah={120} style={{ overflowY: 'auto' }}>
                  {attempt.eventIds.map((id) => (
                    <Link
                      key={id}
                      className="link mono"
                      style={{ lineHeight: '24px' }}
                      to={address.with({ attempt: '', delivery: id })}
                    >
                      {id}
                    </Link>
                  ))}
                </Stack>
              ),
            }}
          />
          <AttemptDetail attempt={attempt} />
        </Stack>
      )}
    </Loaded>
  );
}
