import { Button, Drawer, Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { call, pathOf } from '../api/client.js';
import { useAll, useApiMutation, useGet } from '../api/queries.js';
import type { Attempt, Delivery, Subscription } from '../api/types.js';
import { EventData } from '../events/event-data.js';
import { useCaller } from '../session/caller.js';
import { useQueryState } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { formatLatency } from '../text/quantities.js';
import { finalStatusText } from '../text/reasons.js';
import { Collapsible } from '../ui/collapsible.js';
import { CopyIconButton } from '../ui/copy.js';
import { DescriptionList } from '../ui/description-list.js';
import { QueryResult } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';
import { Timestamp } from '../ui/time.js';
import { AttemptDetail } from './attempt-detail.js';
import { NextAttemptTime, isHeld, AttemptOutcome } from './outcome.js';

interface Props {
  subscription: Subscription;
}

// Whoever has just pressed Retry is watching for the answer.
const WATCHING = 1500;

/** The panel for the delivery or the attempt that the address names. */
export function DetailDrawer({ subscription }: Props): ReactNode {
  const address = useQueryState();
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
    <QueryResult query={query}>
      {(delivery) => (
        <Stack>
          <DescriptionList
            of={{
              Status: (
                <>
                  <StatusTag of={delivery.state} /> {finalStatusText(delivery)}
                </>
              ),
              Type: <span className="mono">{delivery.type}</span>,
              Event: (
                <>
                  <Link className="link mono" to={pagePaths.event(tenantId, eventId)}>
                    {eventId}
                  </Link>{' '}
                  <CopyIconButton text={eventId} what="event id" />
                </>
              ),
              Batch: delivery.batchId && <span className="mono">{delivery.batchId}</span>,
              Received: <Timestamp at={delivery.receivedAt} />,
              'Next attempt': delivery.nextAttemptAt && (
                <NextAttemptTime at={delivery.nextAttemptAt} to={subscription} />
              ),
              Finished: delivery.finishedAt && <Timestamp at={delivery.finishedAt} />,
            }}
          />
          {!event.data?.erasedAt && <DeliveryActions subscription={subscription} delivery={delivery} />}
          <div>
            <Collapsible title="Event data">
              <QueryResult query={event}>{(found) => <EventData event={found} />}</QueryResult>
            </Collapsible>
            <QueryResult query={attempts}>
              {(all) =>
                all.map((attempt, index) => (
                  <Collapsible
                    key={attempt.id}
                    open={index === 0}
                    title={
                      <>
                        Attempt {attempt.number} &nbsp;
                        <AttemptOutcome attempt={attempt} />
                      </>
                    }
                    summary={
                      <>
                        {formatLatency(attempt.durationMs)} · <Timestamp at={attempt.startedAt} />
                      </>
                    }
                  >
                    <StoredAttempt subscription={subscription} attempt={attempt} />
                  </Collapsible>
                ))
              }
            </QueryResult>
          </div>
        </Stack>
      )}
    </QueryResult>
  );
}

function DeliveryActions({ subscription, delivery }: Props & { delivery: Delivery }): ReactNode {
  const path = { ...pathOf(subscription), eventId: delivery.eventId };
  const retry = useApiMutation(() => call('retryDelivery', { path }), {
    done: isHeld(subscription) ? 'It will be sent when the endpoint is active again' : 'Retrying',
  });
  const skip = useApiMutation(() => call('skipDelivery', { path }), { done: 'Skipped' });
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
  const address = useQueryState();
  const query = useGet('getAttempt', { path: { ...pathOf(subscription), attemptId } });
  return (
    <QueryResult query={query}>
      {(attempt) => (
        <Stack>
          <DescriptionList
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
          <StoredAttempt subscription={subscription} attempt={attempt} />
        </Stack>
      )}
    </QueryResult>
  );
}

function StoredAttempt({ subscription, attempt }: Props & { attempt: Attempt }): ReactNode {
  const path = { ...pathOf(subscription), attemptId: attempt.id };
  const erase = (): Promise<unknown> => call('eraseAttemptResponse', { path });
  return <AttemptDetail attempt={attempt} onErase={useCaller().mayManage ? erase : undefined} />;
}
