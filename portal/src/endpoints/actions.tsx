import { ActionIcon, Button, Menu, Text } from '@mantine/core';
import { KebabHorizontalIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { call, pathOf } from '../api/client.js';
import { usePolicy } from '../api/policy.js';
import { useApiMutation } from '../api/queries.js';
import type { Subscription } from '../api/types.js';
import { TestDialog } from '../deliveries/test-dialog.js';
import { useCaller } from '../session/caller.js';
import { pagePaths } from '../shell/paths.js';
import { endpointName } from '../text/reasons.js';
import { Dialog } from '../ui/dialog.js';
import { useRetryNow } from './retry-now.js';

export function EndpointActions({ subscription }: { subscription: Subscription }): ReactNode {
  const [open, setOpen] = useState<'test' | 'archive' | 'delete' | null>(null);
  const [, navigate] = useLocation();
  const close = (): void => setOpen(null);
  const path = pathOf(subscription);
  const pause = useApiMutation(() => call('pauseSubscription', { path }), { done: 'Paused' });
  const retryNow = useRetryNow(subscription);
  const archive = useApiMutation(() => call('archiveSubscription', { path }), { done: 'Archived', onSuccess: close });
  const remove = useApiMutation(() => call('deleteSubscription', { path }), {
    done: 'Deleted',
    onSuccess: () => navigate(pagePaths.endpoints(subscription.tenantId), { replace: true }),
  });
  const isFixed = usePolicy().data?.editable?.length === 0;
  if (!useCaller().mayManage) return null;

  const { status } = subscription;
  const name = <b>{endpointName(subscription)}</b>;
  return (
    <>
      <Button variant="default" onClick={() => setOpen('test')}>
        Send test
      </Button>
      {!isFixed && (
        <Button variant="default" component={Link} to={`${pagePaths.endpoint(subscription)}/edit`}>
          Edit
        </Button>
      )}
      <Menu position="bottom-end" shadow="md" width={160} withInitialFocusPlaceholder={false}>
        <Menu.Target>
          <ActionIcon variant="default" size={30} aria-label="More actions">
            <KebabHorizontalIcon />
          </ActionIcon>
        </Menu.Target>
        <Menu.Dropdown>
          {(status === 'active' || status === 'failing') && (
            <Menu.Item onClick={() => retryNow.mutate()}>Retry now</Menu.Item>
          )}
          {status !== 'paused' && status !== 'archived' && <Menu.Item onClick={() => pause.mutate()}>Pause</Menu.Item>}
          {status !== 'archived' && <Menu.Item onClick={() => setOpen('archive')}>Archive</Menu.Item>}
          <Menu.Item c="var(--bad)" onClick={() => setOpen('delete')}>
            Delete
          </Menu.Item>
        </Menu.Dropdown>
      </Menu>
      {open === 'test' && (
        <TestDialog onClose={close} send={(eventType) => call('testSubscription', { path, body: { eventType } })} />
      )}
      {open === 'archive' && (
        <Dialog
          title="Archive this endpoint?"
          onClose={close}
          submit={{ label: 'Archive', run: archive.mutate, busy: archive.isPending }}
        >
          <Text>
            {name} will get nothing, and new events will not wait for it. Its settings and history stay, and you can
            unarchive it. To keep events for later, pause it instead.
          </Text>
        </Dialog>
      )}
      {open === 'delete' && (
        <Dialog
          title="Delete this endpoint?"
          onClose={close}
          submit={{ label: 'Delete', danger: true, run: remove.mutate, busy: remove.isPending }}
        >
          <Text>
            {name} will be removed, with its secret, its history and the events that wait for it. This cannot be undone.
          </Text>
        </Dialog>
      )}
    </>
  );
}
