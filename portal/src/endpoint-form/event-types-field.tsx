import { Box, Button, Checkbox, Group, Paper, Stack, TagsInput, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useCatalog } from '../api/reference.js';
import type { EventType } from '../api/types.js';
import { Code } from '../ui/code.js';
import { ErrorState } from '../ui/states.js';
import type { SectionProps } from './section.js';

export function EventTypesField({ form }: Pick<SectionProps, 'form'>): ReactNode {
  const catalog = useCatalog();
  const chosen = form.values.eventTypes;
  const toggle = (type: string): void =>
    form.setFieldValue(
      'eventTypes',
      chosen.includes(type) ? chosen.filter((other) => other !== type) : [...chosen, type],
    );
  const offered = (catalog.data ?? []).toSorted((one, other) => one.type.localeCompare(other.type));
  return (
    <Stack gap="xs">
      <TagsInput
        label="Event types"
        placeholder={chosen.length === 0 ? 'All events' : undefined}
        description="Pick from the catalog, or enter a type or a pattern such as email.* and press Enter. With none, it gets all."
        {...form.getInputProps('eventTypes')}
      />
      {catalog.error && <ErrorState error={catalog.error} retry={catalog.refetch} />}
      {offered.length > 0 && (
        <Paper withBorder mah={250} py={4} role="group" aria-label="Catalog" style={{ overflowY: 'auto' }}>
          {offered.map((entry) => (
            <Choice
              key={entry.type}
              entry={entry}
              checked={chosen.includes(entry.type)}
              pattern={chosen.find((pattern) => covers(pattern, entry.type))}
              onToggle={() => toggle(entry.type)}
            />
          ))}
        </Paper>
      )}
    </Stack>
  );
}

/** Whether a pattern with a `*` matches a type. A regular expression could be made to backtrack without end. */
function covers(pattern: string, type: string): boolean {
  const [first = '', ...inner] = pattern.split('*');
  const last = inner.pop();
  if (last === undefined || !type.startsWith(first)) return false;
  let position = first.length;
  for (const piece of inner) {
    const found = type.indexOf(piece, position);
    if (found === -1) return false;
    position = found + piece.length;
  }
  return type.slice(position).endsWith(last);
}

interface ChoiceProps {
  entry: EventType;
  checked: boolean;
  /** A chosen pattern that already includes it. */
  pattern: string | undefined;
  onToggle: () => void;
}

function Choice({ entry: { type, description, example }, checked, pattern, onToggle }: ChoiceProps): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <Box px="sm" py={5}>
      <Group wrap="nowrap" gap="xs">
        <Checkbox
          size="xs"
          miw={{ sm: 190 }}
          label={
            <Text span className="mono" c="var(--mantine-color-text)">
              {type}
            </Text>
          }
          checked={checked || pattern !== undefined}
          disabled={!checked && pattern !== undefined}
          onChange={onToggle}
        />
        <Text size="sm" c="dimmed" flex={1} truncate title={description}>
          {description}
        </Text>
        {example && (
          <Button
            variant="transparent"
            size="compact-sm"
            fz="xs"
            c="var(--accent)"
            aria-label={`Example of ${type}`}
            aria-expanded={open}
            onClick={() => setOpen(!open)}
          >
            Example
          </Button>
        )}
      </Group>
      {open && example && (
        <Box mt={6}>
          <Code text={example.text} what="example" />
        </Box>
      )}
    </Box>
  );
}
