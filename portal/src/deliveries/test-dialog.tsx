import { Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useApiMutation } from '../api/queries.js';
import type { SettingsTestResult } from '../api/types.js';
import { TypeInput } from '../catalog/type-input.js';
import { Copyable } from '../ui/copy.js';
import { Dialog } from '../ui/dialog.js';
import { ErrorState } from '../ui/states.js';
import { AttemptDetail } from './attempt-detail.js';

interface TestDialogProps {
  send: (eventType: string | undefined) => Promise<SettingsTestResult>;
  onClose: () => void;
  onError?: (error: Error) => void;
}

export function TestDialog({ send, onClose, onError }: TestDialogProps): ReactNode {
  const [eventType, setEventType] = useState('');
  const test = useApiMutation(() => send(eventType.trim() || undefined), { onError: onError ?? 'shown' });
  const key = test.data?.secret ?? test.data?.publicKey;
  return (
    <Dialog
      title="Send a test"
      size={680}
      onClose={onClose}
      closeLabel="Done"
      submit={{ label: test.data ? 'Send again' : 'Send', run: test.mutate, busy: test.isPending }}
    >
      <TypeInput
        label="Event type"
        placeholder="One that suits this endpoint"
        description="Its example from the catalog is sent once, with a header that marks it as a test."
        value={eventType}
        onChange={setEventType}
      />
      {test.error && <ErrorState error={test.error} />}
      <div role="status">{test.data && <AttemptDetail attempt={test.data} />}</div>
      {key && (
        <Text size="sm" c="dimmed">
          The endpoint is not saved, so this test had a key of its own: <Copyable text={key} what="the test’s key" />
        </Text>
      )}
    </Dialog>
  );
}
