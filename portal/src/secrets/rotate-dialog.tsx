import { NativeSelect, PasswordInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import type { ReactNode } from 'react';
import { call, pathOf } from '../api/client.js';
import { useEditable } from '../api/policy.js';
import { useApiMutation } from '../api/queries.js';
import type { Format, Subscription } from '../api/types.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';

const OVERLAPS = [
  { value: '0s', label: 'None' },
  { value: '1h', label: '1 hour' },
  { value: '24h', label: '24 hours' },
  { value: '7d', label: '7 days' },
  { value: '30d', label: '30 days' },
];

interface RotateDialogProps {
  subscription: Subscription;
  format: Format;
  onRotated: () => void;
  onClose: () => void;
}

export function RotateDialog({ subscription, format, onRotated, onClose }: RotateDialogProps): ReactNode {
  const signsWithBoth = format.signatures.every(({ separator }) => separator !== undefined);
  const form = useForm({ initialValues: { overlap: signsWithBoth ? '24h' : '0s', secret: '' } });
  const may = useEditable();
  const { overlap, secret } = form.values;
  const rotate = useApiMutation(
    () => call('rotateSecret', { path: pathOf(subscription), body: { overlap, secret: secret || null } }),
    {
      done: 'Rotated',
      onError: (error) => showAtFields(form, error),
      onSuccess: () => {
        onRotated();
        onClose();
      },
    },
  );
  const effect =
    overlap === '0s'
      ? 'Every earlier key stops at once, which is right after a leak. Requests fail your check until you switch.'
      : signsWithBoth
        ? 'Until it ends, requests are signed with both keys, so you can switch at any time.'
        : 'This format carries one signature: the old key signs until the overlap ends, and the new one from then on.';
  return (
    <Dialog
      title="Rotate the signing key"
      onClose={onClose}
      submit={{ label: 'Rotate', danger: overlap === '0s', run: rotate.mutate, busy: rotate.isPending }}
    >
      <NativeSelect
        label="Overlap"
        data={OVERLAPS}
        description={effect}
        data-autofocus
        {...form.getInputProps('overlap')}
      />
      {may('secret') && (
        <PasswordInput
          label={format.algorithm === 'ed25519' ? 'New private key' : 'New secret'}
          placeholder="Generated if left empty"
          autoComplete="new-password"
          {...form.getInputProps('secret')}
        />
      )}
    </Dialog>
  );
}
