import { Button, Group, Progress, Radio, SimpleGrid, Stack, Text, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import { type ReactNode, useState } from 'react';
import { call, pathOf } from '../api/client.js';
import { useApiMutation, useList } from '../api/queries.js';
import type { Replay, Subscription } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { formatTimeAgo, formatCount } from '../text/quantities.js';
import { type Column, PagedTable } from '../ui/data-table.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';
import { fromLocalInput, toLocalInput } from '../ui/filters.js';
import { EmptyState } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';
import { RelativeTime, Timestamp } from '../ui/time.js';

const CHOICES = {
  failed: { label: 'Failed deliveries', description: 'Those that were tried and ended without success.' },
  unsuccessful: { label: 'Unsuccessful deliveries', description: 'Those that failed, were skipped or expired.' },
  missing: {
    label: 'Missing events',
    description: 'Those that were skipped, expired, or published before this endpoint asked for them.',
  },
  all: { label: 'Everything', description: 'Also those that succeeded, which the endpoint then gets twice.' },
};

// Quick enough for the bar to move.
const PROGRESS_INTERVAL = 1000;

const COLUMNS: Column<Replay>[] = [
  {
    title: 'Replay',
    cell: ({ only, since, until }) => (
      <>
        <b>{CHOICES[only].label}</b>
        <div className="muted">
          <Timestamp at={since} /> to <Timestamp at={until} />
        </div>
      </>
    ),
  },
  { title: 'Status', width: 104, cell: ({ status }) => <StatusTag of={status} /> },
  { title: 'Progress', width: '24%', wide: true, cell: progressOf },
  { title: 'Queued', width: 76, end: true, cell: ({ queued }) => formatCount(queued) },
  { title: 'Started', width: 100, end: true, wide: true, cell: ({ createdAt }) => <RelativeTime at={createdAt} /> },
];

function progressOf({ progress, scanned, total }: Replay): ReactNode {
  return (
    <>
      <Progress size="sm" my={4} value={progress * 100} aria-label="Progress" />
      <Text size="xs" c="dimmed">
        {total === null ? 'Counting events' : `${formatCount(scanned)} of ${formatCount(total)} events checked`}
      </Text>
    </>
  );
}

export function Replays({ subscription }: { subscription: Subscription }): ReactNode {
  const [open, setOpen] = useState(false);
  const list = useList('listReplays', { path: pathOf(subscription) }, PROGRESS_INTERVAL);
  return (
    <>
      <Group justify="space-between">
        <Text size="sm" c="dimmed">
          A replay sends the events of a past period again, under their original ids.
        </Text>
        {useCaller().mayManage && <Button onClick={() => setOpen(true)}>Replay events</Button>}
      </Group>
      <PagedTable
        label="Replays"
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        noteOf={progressOf}
        empty={<EmptyState title="No replays yet" />}
      />
      {open && <ReplayDialog subscription={subscription} onClose={() => setOpen(false)} />}
    </>
  );
}

function ReplayDialog({ subscription, onClose }: { subscription: Subscription; onClose: () => void }): ReactNode {
  const form = useForm({ initialValues: { since: toLocalInput(formatTimeAgo('24h')), until: '', only: 'failed' } });
  const { since, until, only } = form.values;
  const replay = useApiMutation(
    () =>
      call('createReplay', {
        path: pathOf(subscription),
        body: { since: fromLocalInput(since), until: fromLocalInput(until), only },
      }),
    { done: 'The replay has started', onSuccess: onClose, onError: (error) => showAtFields(form, error) },
  );
  return (
    <Dialog
      title="Replay events"
      onClose={onClose}
      submit={{ label: 'Start replay', run: replay.mutate, busy: replay.isPending }}
    >
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TextInput type="datetime-local" label="Received from" {...form.getInputProps('since')} />
        <TextInput
          type="datetime-local"
          label="Until"
          description="Now, if left empty."
          {...form.getInputProps('until')}
        />
      </SimpleGrid>
      <Radio.Group label="Send" {...form.getInputProps('only')}>
        <Stack gap="sm" mt={4}>
          {Object.entries(CHOICES).map(([value, texts]) => (
            <Radio key={value} value={value} {...texts} />
          ))}
        </Stack>
      </Radio.Group>
    </Dialog>
  );
}
