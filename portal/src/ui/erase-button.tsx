import { Button, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useApiMutation } from '../api/queries.js';
import { Dialog } from './dialog.js';

interface EraseButtonProps {
  label: string;
  question: string;
  erase: () => Promise<unknown>;
  /** What is lost, and what stays. */
  children: ReactNode;
}

/** Asks first, as there is no way back. */
export function EraseButton({ label, question, erase, children }: EraseButtonProps): ReactNode {
  const [asking, setAsking] = useState(false);
  const close = (): void => setAsking(false);
  const erasing = useApiMutation(erase, { done: 'Erased', onSuccess: close });
  return (
    <>
      <Button variant="default" size="xs" onClick={() => setAsking(true)}>
        {label}
      </Button>
      {asking && (
        <Dialog
          title={question}
          onClose={close}
          submit={{ label, danger: true, run: erasing.mutate, busy: erasing.isPending }}
        >
          <Text size="sm">{children}</Text>
        </Dialog>
      )}
    </>
  );
}
