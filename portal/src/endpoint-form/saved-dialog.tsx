import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { SavedSubscription, Subscription } from '../api/types.js';
import { Banner } from '../ui/banner.js';
import { Code } from '../ui/code.js';
import { Dialog } from '../ui/dialog.js';

interface SavedDialogProps {
  result: SavedSubscription;
  before: Subscription | undefined;
  onClose: () => void;
}

/** What a save has to tell: a new key, or what may be a mistake. */
export function SavedDialog({ result, before, onClose }: SavedDialogProps): ReactNode {
  const key = result.secret ?? (result.publicKey === before?.publicKey ? undefined : result.publicKey);
  const what = result.secret ? 'signing secret' : 'public key';
  return (
    <Dialog title={before ? 'Endpoint saved' : 'Endpoint added'} size={560} onClose={onClose}>
      {result.warnings.map((warning) => (
        <Banner key={warning} tone="warn">
          {warning}
        </Banner>
      ))}
      {key && (
        <>
          <Text>Check each request with this {what}. The Signing tab has it too, with code that does the check.</Text>
          <Code text={key} what={what} />
        </>
      )}
    </Dialog>
  );
}
