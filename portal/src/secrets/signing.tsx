import { Button, Group, Paper, SegmentedControl, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { pathOf } from '../api/client.js';
import { useGet } from '../api/queries.js';
import type { Format, Subscription } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { Code } from '../ui/code.js';
import { Collapsible } from '../ui/collapsible.js';
import { CopyIconButton, Copyable } from '../ui/copy.js';
import { Note } from '../ui/note.js';
import { Section } from '../ui/page.js';
import { QueryResult } from '../ui/states.js';
import { RelativeTime, Timestamp } from '../ui/time.js';
import { type Language, LANGUAGES, librariesFor } from './libraries.js';
import { RotateDialog } from './rotate-dialog.js';
import { nodeSnippet, pythonSnippet } from './snippets.js';
import { verificationStepsOf } from './verification-steps.js';

interface Props {
  subscription: Subscription;
  format: Format;
}

export function SigningTab({ subscription }: Pick<Props, 'subscription'>): ReactNode {
  const { mayManage } = useCaller();
  const query = useGet('getFormat', { path: { name: subscription.format } });
  const { publicKey } = subscription;
  return (
    <QueryResult query={query}>
      {(format) => (
        <>
          <Section title={publicKey ? 'Public key' : 'Signing secret'}>
            {mayManage ? (
              <Secret subscription={subscription} format={format} />
            ) : publicKey ? (
              <Copyable text={publicKey} what="public key" />
            ) : (
              <Text size="sm" c="dimmed">
                Read-only access does not include the secret.
              </Text>
            )}
          </Section>
          <Verifying subscription={subscription} format={format} />
        </>
      )}
    </QueryResult>
  );
}

function Secret({ subscription, format }: Props): ReactNode {
  const [revealed, setRevealed] = useState(false);
  const [rotating, setRotating] = useState(false);
  const query = useGet('getSecret', { path: pathOf(subscription) }, { gcTime: 0 });
  return (
    <QueryResult query={query}>
      {({ secret, publicKey, previous }) => (
        <>
          <Paper withBorder p="sm" bg="var(--wash)">
            <Group gap="xs">
              <Text className="mono" flex="1 1 260px" miw={0}>
                {publicKey ?? (revealed ? secret : '•'.repeat(32))}
              </Text>
              <CopyIconButton text={secret ?? publicKey ?? ''} what={secret ? 'secret' : 'public key'} />
              {secret && (
                <Button variant="default" onClick={() => setRevealed(!revealed)}>
                  {revealed ? 'Hide' : 'Reveal'}
                </Button>
              )}
              <Button variant="default" onClick={() => setRotating(true)}>
                Rotate
              </Button>
            </Group>
          </Paper>
          {previous.map(({ id, expiresAt }) => (
            <Text key={id} size="sm" c="dimmed">
              An earlier key works until <Timestamp at={expiresAt} /> (<RelativeTime at={expiresAt} />
              ).
            </Text>
          ))}
          {rotating && (
            <RotateDialog
              subscription={subscription}
              format={format}
              onClose={() => setRotating(false)}
              onRotated={() => setRevealed(true)}
            />
          )}
        </>
      )}
    </QueryResult>
  );
}

function Verifying({ subscription, format }: Props): ReactNode {
  const [language, setLanguage] = useState<Language>('Node.js');
  const steps = verificationStepsOf(format, subscription);
  const library = librariesFor(format, subscription)[language];
  const picker = steps && (
    <SegmentedControl size="xs" aria-label="Language" data={[...LANGUAGES]} value={language} onChange={setLanguage} />
  );
  const byHand = steps ? (
    <Code source what="verification code" text={(language === 'Python' ? pythonSnippet : nodeSnippet)(steps)} />
  ) : (
    <Code what="signature rules" text={JSON.stringify(format.signatures)} />
  );
  return (
    <Section title="Verify requests" actions={picker}>
      <Note>
        Anyone can send a request to your URL, so check each signature. The format is <b>{format.name}</b>.{' '}
        {library && (
          <>
            The <b>{library.name}</b> library does it for you.
          </>
        )}
      </Note>
      {library ? (
        <>
          <Code source what="install command" text={library.install} />
          <Code source what="library code" text={library.code} />
          <Collapsible title="Without a library">{byHand}</Collapsible>
        </>
      ) : (
        byHand
      )}
    </Section>
  );
}
