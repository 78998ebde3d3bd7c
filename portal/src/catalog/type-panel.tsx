import { Button, Group, NativeSelect, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { call } from '../api/client.js';
import { usePolicy } from '../api/policy.js';
import { useApiMutation, useGet } from '../api/queries.js';
import { useFormats } from '../api/reference.js';
import type { EventType } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { Code } from '../ui/code.js';
import { Dialog } from '../ui/dialog.js';
import { Section } from '../ui/page.js';
import { QueryResult } from '../ui/states.js';
import { TypeDialog } from './type-dialog.js';
import { TypeState } from './type-state.js';

export function TypePanel({ entry }: { entry: EventType }): ReactNode {
  const [open, setOpen] = useState<'edit' | 'delete' | null>(null);
  const close = (): void => setOpen(null);
  const remove = useApiMutation(() => call('deleteEventType', { path: { type: entry.type } }), {
    done: 'Removed',
    onSuccess: close,
  });
  const archive = useApiMutation(
    () => call('updateEventType', { path: { type: entry.type }, body: { archived: !entry.archived } }),
    { done: 'Saved' },
  );
  const { isAdmin } = useCaller();
  const facts = [entry.group, ...(isAdmin ? entry.featureFlags.map((flag) => `Flag: ${flag}`) : [])].filter(Boolean);
  return (
    <Stack gap="lg">
      {(entry.archived || entry.deprecated || facts.length > 0) && (
        <Group gap="xs">
          <TypeState entry={entry} />
          <Text size="sm" c="dimmed">
            {facts.join(' · ')}
          </Text>
        </Group>
      )}
      <Text>{entry.description}</Text>
      {isAdmin && (
        <Group gap="xs">
          <Button variant="default" onClick={() => setOpen('edit')}>
            Edit
          </Button>
          <Button variant="default" loading={archive.isPending} onClick={() => archive.mutate()}>
            {entry.archived ? 'Unarchive' : 'Archive'}
          </Button>
          <Button variant="default" onClick={() => setOpen('delete')}>
            Remove
          </Button>
        </Group>
      )}
      {entry.example && (
        <Section title="Example data">
          <Code text={entry.example.text} what="example" />
        </Section>
      )}
      {(entry.example ?? entry.schemas) && <Sample type={entry.type} />}
      {entry.schema && (
        <Section title="Schema">
          <Code text={entry.schema.text} what="schema" />
        </Section>
      )}
      {entry.schemas && (
        <Section title="Schemas by version">
          <Code text={entry.schemas.text} what="schemas" />
        </Section>
      )}
      {open === 'edit' && <TypeDialog saved={entry} onClose={close} />}
      {open === 'delete' && (
        <Dialog
          title="Remove this type?"
          onClose={close}
          submit={{ label: 'Remove', danger: true, run: remove.mutate, busy: remove.isPending }}
        >
          <Text>
            Its description, example and schema are removed. Events of this type are still accepted and delivered.
          </Text>
        </Dialog>
      )}
    </Stack>
  );
}

function Sample({ type }: { type: string }): ReactNode {
  const [format, setFormat] = useState<string>();
  const formats = useFormats().data?.map(({ name }) => name);
  const isLocked = usePolicy().data?.editable?.includes('format') === false;
  const sample = useGet('getSample', { path: { type }, query: { format } });
  return (
    <Section
      title="As an endpoint gets it"
      actions={
        formats &&
        formats.length > 1 &&
        !isLocked && (
          <NativeSelect
            size="xs"
            aria-label="Format"
            data={formats}
            value={format ?? sample.data?.format ?? ''}
            onChange={({ target }) => setFormat(target.value)}
          />
        )
      }
    >
      <QueryResult query={sample}>
        {({ headers, body }) => (
          <>
            <Code
              what="sample headers"
              text={Object.entries(headers)
                .map((header) => header.join(': '))
                .join('\n')}
            />
            <Code what="sample body" text={body} />
          </>
        )}
      </QueryResult>
    </Section>
  );
}
