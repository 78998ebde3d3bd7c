import { Button, Group } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { call, pathOf } from '../api/client.js';
import { useApiMutation } from '../api/queries.js';
import type { Subscription } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { readStored, writeStored } from '../session/storage.js';
import { plural } from '../text/quantities.js';
import { Banner } from '../ui/banner.js';
import { Timestamp } from '../ui/time.js';
import { useUndelivered } from './restart-button.js';

/** Counts the deliveries that ran out of retries. Once dismissed, it returns when another one does. */
export function ExhaustedBanner({ subscription }: { subscription: Subscription }): ReactNode {
  const { id, status } = subscription;
  const { mayManage } = useCaller();
  const { count = 0, capped, since, lastAt } = useUndelivered(subscription).exhausted ?? {};
  const storedAs = `exhausted.${id}`;
  const [hiddenUpTo, hideUpTo] = useState(() => readStored('localStorage', storedAs) ?? '');
  // The replay runs in the background, so the count takes a moment to fall.
  const replay = useApiMutation(
    () => call('createReplay', { path: pathOf(subscription), body: { since, only: 'failed' } }),
    { done: 'The replay has started', onSuccess: () => hideUpTo(lastAt ?? '') },
  );
  if (!since || !lastAt || lastAt <= hiddenUpTo || status === 'archived') return null;

  const dismiss = (): void => {
    writeStored('localStorage', storedAs, lastAt);
    hideUpTo(lastAt);
  };
  const [they, them] = count === 1 ? ['It', 'it'] : ['They', 'them'];
  const actions = (
    <Group gap="xs">
      <Button variant="default" onClick={dismiss}>
        Dismiss
      </Button>
      {mayManage && (
        <Button loading={replay.isPending} onClick={() => replay.mutate()}>
          Replay {them}
        </Button>
      )}
    </Group>
  );
  return (
    <Banner
      tone="warn"
      title={`${capped ? 'At least ' : ''}${plural(count, 'delivery', 'deliveries')} ran out of retries`}
      action={actions}
    >
      {they} will not be retried again. A replay sends every failed delivery of the events since{' '}
      <Timestamp at={since} />
      {status === 'failed' || status === 'paused' ? ', once the endpoint is active.' : '.'}
    </Banner>
  );
}
