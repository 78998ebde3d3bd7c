import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Subscription } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { statusReason } from '../text/reasons.js';
import { Banner } from '../ui/banner.js';
import { RelativeTime, Timestamp } from '../ui/time.js';
import { RestartButton, useUndelivered, describeBacklog } from './restart-button.js';
import { useRetryNow } from './retry-now.js';

const BANNERS = {
  failed: {
    tone: 'bad',
    title: 'Deliveries to this endpoint have stopped',
    outlook: 'New events are kept until it is reactivated.',
  },
  failing: {
    tone: 'warn',
    title: 'This endpoint is failing',
    outlook: 'It is still being tried, and recovers by itself when it answers.',
  },
  paused: { tone: 'plain', title: 'This endpoint is paused', outlook: 'New events are kept until it is resumed.' },
  archived: { tone: 'plain', title: 'This endpoint is archived', outlook: 'New events are not kept for it.' },
} as const;

export function StatusBanner({ subscription }: { subscription: Subscription }): ReactNode {
  return subscription.status !== 'active' && <Notice subscription={subscription} status={subscription.status} />;
}

function Notice({ subscription, status }: { subscription: Subscription; status: keyof typeof BANNERS }): ReactNode {
  const { mayManage } = useCaller();
  const { backlog } = useUndelivered(subscription);
  const retryNow = useRetryNow(subscription);
  const { tone, title, outlook } = BANNERS[status];
  const broken = tone !== 'plain';
  const since = (broken ? subscription.outageStartedAt : null) ?? subscription.statusChangedAt;
  const actions = (
    <Group gap="xs">
      {status === 'failing' && (
        <Button variant="default" loading={retryNow.isPending} onClick={() => retryNow.mutate()}>
          Retry now
        </Button>
      )}
      <RestartButton subscription={subscription} />
    </Group>
  );
  return (
    <Banner tone={tone} title={title} action={mayManage && actions}>
      <div>
        {broken ? 'Down since' : 'Since'} <Timestamp at={since} /> (<RelativeTime at={since} />
        ). {broken && statusReason(subscription.statusReason, subscription.statusDetail)}
      </div>
      <div>
        {/* "None" would mislead: restarting may also send deliveries that have run out of retries. */}
        <b>{backlog && backlog.count > 0 && describeBacklog(backlog)}</b> {outlook}
      </div>
    </Banner>
  );
}
