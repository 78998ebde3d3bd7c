import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { SavedSubscription, Subscription } from '../api/types.js';
import { Banner } from '../ui/banner.js';
import { Code } from '../ui/code.js';
import { Dialog } from '../ui/dialog.js';

// A warning starts with the name of its field, and is written for whoever calls the API.
const WARNINGS: Record<string, string> = {
  retry: 'The retry schedule lasts longer than events are kept, so its last attempts will not be made.',
  method: 'A GET request has no body, so the endpoint will get no event data. Choose POST to get it.',
  format: 'The old signing key does not work with this format, so it has been replaced.',
};

function inPlainWords(warning: string): string {
  const [, field = '', text = warning] = /^(\w+): (.*?)(?: GET \/v1\/.*)?$/s.exec(warning) ?? [];
  return WARNINGS[field] ?? text;
}

interface SavedDialogProps {
  result: SavedSubscription;
  before: Pick<Subscription, 'publicKey'> | undefined;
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
          {inPlainWords(warning)}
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
