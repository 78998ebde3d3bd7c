import { Checkbox, SimpleGrid, TagsInput, Textarea, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import type { ReactNode } from 'react';
import { call } from '../api/client.js';
import { useApiMutation } from '../api/queries.js';
import type { EventType } from '../api/types.js';
import { indent, optionalJson, optionalJsonFault } from '../text/json.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';
import { CodeInput } from '../ui/inputs.js';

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
      schemas: indent(saved?.schemas?.text ?? ''),
      group: saved?.group ?? '',
      deprecated: saved?.deprecated ?? false,
      archived: saved?.archived ?? false,
      featureFlags: saved?.featureFlags ?? [],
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
      schemas: optionalJsonFault,
    },
  });
  const save = useApiMutation(
    () => {
      const { type, version, group, example, schema, schemas, ...rest } = form.getValues();
      const body = {
        ...rest,
        version: version || null,
        group: group.trim() || null,
        example: optionalJson(example),
        schema: optionalJson(schema),
        schemas: optionalJson(schemas),
      };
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
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TextInput
          label="Group"
          description="The heading under which it is listed."
          placeholder="Optional"
          {...form.getInputProps('group')}
        />
        <TagsInput
          label="Feature flags"
          description="Only portal links with one of them see it."
          splitChars={[',']}
          {...form.getInputProps('featureFlags')}
        />
      </SimpleGrid>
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
      {saved?.schemas && (
        <CodeInput
          label="Schemas by version"
          maxRows={10}
          description="Shown to subscribers, and never enforced."
          {...form.getInputProps('schemas')}
        />
      )}
      <Checkbox
        label="Deprecated: tell subscribers to move off it"
        {...form.getInputProps('deprecated', { type: 'checkbox' })}
      />
    </Dialog>
  );
}
