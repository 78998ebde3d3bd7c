import { Checkbox, SimpleGrid, Textarea, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import type { ReactNode } from 'react';
import { call } from '../api/client.js';
import { useApiMutation } from '../api/queries.js';
import { type EventType, RawJson } from '../api/types.js';
import { indent, jsonFault } from '../text/json.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';
import { CodeInput } from '../ui/inputs.js';

const optionalJsonFault = (text: string): string | null => (text.trim() ? jsonFault(text) : null);
const optionalJson = (text: string): RawJson | undefined => (text.trim() ? new RawJson(text) : undefined);

interface TypeDialogProps {
  saved?: EventType;
  /** Types that adding would overwrite. */
  taken?: string[];
  onClose: () => void;
}

export function TypeDialog({ saved, taken = [], onClose }: TypeDialogProps): ReactNode {
  const form = useForm({
    initialValues: {
      type: saved?.type ?? '',
      description: saved?.description ?? '',
      version: saved?.version ?? '',
      example: indent(saved?.example?.text ?? ''),
      schema: indent(saved?.schema?.text ?? ''),
      enforce: saved?.enforce ?? false,
    },
    validate: {
      type: (type) =>
        !type.trim()
          ? 'Enter a type.'
          : taken.includes(type.trim())
            ? 'The catalog has this type. Edit it instead.'
            : null,
      example: optionalJsonFault,
      schema: optionalJsonFault,
    },
  });
  const save = useApiMutation(
    () => {
      const { type, version, example, schema, ...rest } = form.getValues();
      const body = { ...rest, version: version || null, example: optionalJson(example), schema: optionalJson(schema) };
      return call('putEventType', { path: { type: saved?.type ?? type.trim() }, body });
    },
    { done: 'Saved', onSuccess: onClose, onError: (error) => showAtFields(form, error) },
  );
  return (
    <Dialog
      title={saved ? 'Edit event type' : 'Add an event type'}
      size={640}
      onClose={onClose}
      submit={{ label: 'Save', run: form.onSubmit(() => save.mutate()), busy: save.isPending }}
    >
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TextInput
          label="Type"
          placeholder="Such as email.delivered"
          readOnly={Boolean(saved)}
          data-autofocus
          {...form.getInputProps('type')}
        />
        <TextInput label="Version" placeholder="Optional" {...form.getInputProps('version')} />
      </SimpleGrid>
      <Textarea label="Description" autosize {...form.getInputProps('description')} />
      <CodeInput
        label="Example data"
        maxRows={10}
        description="Shown to subscribers, and sent in tests."
        {...form.getInputProps('example')}
      />
      <CodeInput label="JSON Schema" maxRows={10} {...form.getInputProps('schema')} />
      <Checkbox
        label="Refuse events that do not fit the schema"
        {...form.getInputProps('enforce', { type: 'checkbox' })}
      />
    </Dialog>
  );
}
