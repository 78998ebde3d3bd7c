import { Button, Group, Modal, Stack } from '@mantine/core';
import { type ReactNode, type SyntheticEvent, useEffect, useState } from 'react';

interface DialogProps {
  title: string;
  onClose: () => void;
  /** Without it, the dialog only informs. */
  submit?: { label: string; run: () => unknown; busy: boolean; danger?: boolean; disabled?: boolean };
  closeLabel?: string;
  size?: number;
  children: ReactNode;
}

/** Open for as long as it is rendered, so that each opening starts afresh. */
export function Dialog({ title, onClose, submit, closeLabel, size, children }: DialogProps): ReactNode {
  useFocusOnClose();
  const onSubmit = (event: SyntheticEvent): void => {
    event.preventDefault();
    event.stopPropagation();
    submit?.run();
  };
  return (
    <Modal opened title={title} onClose={onClose} size={size ?? 500} padding="lg" closeOnClickOutside={false}>
      <form onSubmit={onSubmit} noValidate>
        <Stack>
          {children}
          <Group justify="flex-end" gap="xs" mt="xs">
            <Button variant="default" onClick={onClose}>
              {closeLabel ?? (submit ? 'Cancel' : 'Done')}
            </Button>
            {submit && (
              <Button
                type="submit"
                color={submit.danger ? 'red' : undefined}
                loading={submit.busy}
                disabled={submit.disabled}
              >
                {submit.label}
              </Button>
            )}
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}

/** Mantine returns the focus only from a dialog that stays mounted. */
function useFocusOnClose(): void {
  const [opener] = useState(document.activeElement);
  useEffect(() => () => (opener as HTMLElement | null)?.focus({ preventScroll: true }), [opener]);
}
