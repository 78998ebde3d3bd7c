import { Button, Radio, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { call, pathOf } from '../api/client.js';
import { SLOW_REFRESH, useApiMutation, useGet } from '../api/queries.js';
import type { Backlog, Subscription, SubscriptionStats } from '../api/types.js';
import { plural } from '../text/quantities.js';
import { endpointName } from '../text/reasons.js';
import { Dialog } from '../ui/dialog.js';
import { ErrorState } from '../ui/states.js';

const REACTIVATE = { label: 'Reactivate', done: 'Reactivated', operation: 'reactivateSubscription' } as const;
const WAYS_BACK = {
  active: null,
  failing: REACTIVATE,
  failed: REACTIVATE,
  paused: { label: 'Resume', done: 'Resumed', operation: 'resumeSubscription' },
  archived: { label: 'Unarchive', done: 'Unarchived', operation: 'unarchiveSubscription' },
} as const;

interface Props {
  subscription: Subscription;
}

/** What waits for the endpoint now, and what has run out of retries. */
export function useUndelivered(subscription: Subscription): Partial<Pick<SubscriptionStats, 'backlog' | 'exhausted'>> {
  return (
    useGet(
      'getSubscriptionStats',
      { path: pathOf(subscription), query: { bucket: '1d' } },
      { refetchInterval: SLOW_REFRESH },
    ).data ?? {}
  );
}

export const describeBacklog = ({ count, estimated }: Backlog): string =>
  count === 0
    ? 'No events are waiting.'
    : `${estimated ? 'About ' : ''}${plural(count, 'event is', 'events are')} waiting.`;

/** The button that makes an endpoint active again, whatever stopped it. */
export function RestartButton({ subscription, variant }: Props & { variant?: string }): ReactNode {
  const [open, setOpen] = useState(false);
  const way = WAYS_BACK[subscription.status];
  if (!way) return null;
  return (
    <>
      <Button variant={variant} onClick={() => setOpen(true)}>
        {way.label}
      </Button>
      {open && <RestartDialog subscription={subscription} way={way} onClose={() => setOpen(false)} />}
    </>
  );
}

type Way = NonNullable<(typeof WAYS_BACK)[Subscription['status']]>;

function RestartDialog({ subscription, way, onClose }: Props & { way: Way; onClose: () => void }): ReactNode {
  const [choice, setChoice] = useState('deliver');
  const { backlog } = useUndelivered(subscription);
  const restart = useApiMutation(() => call(way.operation, { path: pathOf(subscription), body: { backlog: choice } }), {
    done: way.done,
    onSuccess: onClose,
    onError: 'shown',
  });
  return (
    <Dialog
      title={`${way.label} this endpoint`}
      onClose={onClose}
      submit={{ label: way.label, run: restart.mutate, busy: restart.isPending }}
    >
      <Text>
        Deliveries to <b>{endpointName(subscription)}</b> start at once. {backlog && describeBacklog(backlog)}
      </Text>
      <Radio.Group aria-label="The backlog" value={choice} onChange={setChoice}>
        <Stack gap="sm">
          <Radio
            value="deliver"
            label="Deliver the backlog"
            description={
              subscription.outageStartedAt
                ? 'Everything that has waited is sent, and so is what failed during the outage.'
                : 'Everything that has waited is sent.'
            }
            data-autofocus
          />
          <Radio
            value="skip"
            label="Skip the backlog"
            description="Only new events are sent. Skipped ones can still be replayed."
          />
        </Stack>
      </Radio.Group>
      {restart.error && <ErrorState error={restart.error} />}
    </Dialog>
  );
}
