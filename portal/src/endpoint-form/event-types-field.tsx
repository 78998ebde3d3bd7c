import { Box, Button, Checkbox, Group, Input, Paper, Stack, TagsInput, Text, TextInput } from '@mantine/core';
import { SearchIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { useCatalog } from '../api/reference.js';
import type { EventType } from '../api/types.js';
import { Code } from '../ui/code.js';
import { ErrorState, Loading } from '../ui/states.js';
import { Tag } from '../ui/tag.js';
import type { SectionProps } from './section.js';
import { covers, groupsOf, type TypeGroup } from './type-groups.js';

// More than fit in the box without scrolling far.
const SEARCHED_FROM = 20;
const LINK_BUTTON = { variant: 'transparent', size: 'compact-sm', fz: 'xs', c: 'var(--accent)', px: 0 } as const;

export function EventTypesField({ form }: Pick<SectionProps, 'form'>): ReactNode {
  const catalog = useCatalog();
  const [search, setSearch] = useState('');
  const [typing, setTyping] = useState(false);
  const chosen = form.values.eventTypes;
  const choose = (types: string[]): void => form.setFieldValue('eventTypes', [...new Set(types)]);
  if (catalog.isPending) return <Loading />;

  const offered = groupsOf(catalog.data ?? []).flatMap(({ entries }) => entries);
  const isOffered = (type: string): boolean => offered.some((entry) => entry.type === type);
  const others = chosen.filter((type) => !isOffered(type));
  const count = offered.filter(({ type }) => chosen.some((one) => one === type || covers(one, type))).length;
  const wanted = search.trim().toLowerCase();
  const groups = groupsOf(
    offered.filter(({ type, description, group }) =>
      [type, description, group].join(' ').toLowerCase().includes(wanted),
    ),
  );
  const typesByHand = typing || others.length > 0 || offered.length === 0 || Boolean(form.errors.eventTypes);
  return (
    <Stack gap="xs">
      {catalog.error && <ErrorState error={catalog.error} retry={catalog.refetch} />}
      {offered.length > 0 && (
        <Input.Wrapper label="Event types" labelElement="div">
          {offered.length >= SEARCHED_FROM && (
            <TextInput
              mb={6}
              aria-label="Search event types"
              placeholder="Search"
              leftSection={<SearchIcon />}
              value={search}
              onChange={({ target }) => setSearch(target.value)}
              // Enter would save the endpoint.
              onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
            />
          )}
          <Paper withBorder mah={420} style={{ overflowY: 'auto', scrollPaddingTop: 36 }}>
            {groups.map((group) => (
              <GroupOfChoices key={group.name} group={group} chosen={chosen} choose={choose} />
            ))}
            {groups.length === 0 && (
              <Text size="sm" c="dimmed" p="sm">
                No event type matches.
              </Text>
            )}
          </Paper>
          <Group justify="space-between" gap="0 12px" mt={4}>
            <Text size="xs" c="dimmed" role="status">
              {chosen.length === 0
                ? 'With none selected, you get all events.'
                : `${count} of ${offered.length} selected.`}
            </Text>
            {!typesByHand && (
              <Button {...LINK_BUTTON} onClick={() => setTyping(true)}>
                Enter a pattern
              </Button>
            )}
          </Group>
        </Input.Wrapper>
      )}
      {typesByHand && (
        <TagsInput
          label={offered.length > 0 ? 'Other types and patterns' : 'Event types'}
          placeholder={chosen.length === 0 && offered.length === 0 ? 'All events' : undefined}
          description={`A pattern such as ${exampleFor(offered)} also takes types that are added later. Press Enter after each.`}
          autoFocus={typing}
          error={form.errors.eventTypes}
          value={others}
          onChange={(types) => choose([...chosen.filter(isOffered), ...types])}
        />
      )}
    </Stack>
  );
}

const exampleFor = (offered: EventType[]): string =>
  `${offered.find(({ type }) => type.includes('.'))?.type.split('.')[0] ?? 'order'}.*`;

interface GroupProps {
  group: TypeGroup;
  chosen: string[];
  choose: (types: string[]) => void;
}

function GroupOfChoices({ group: { name, entries }, chosen, choose }: GroupProps): ReactNode {
  const types = entries.map(({ type }) => type);
  const byPattern = types.filter((type) => chosen.some((pattern) => covers(pattern, type)));
  const free = types.filter((type) => !byPattern.includes(type));
  const count = byPattern.length + free.filter((type) => chosen.includes(type)).length;
  const set = (some: string[], on: boolean): void =>
    choose(on ? [...chosen, ...some] : chosen.filter((type) => !some.includes(type)));
  return (
    <Box role="group" aria-label={name} pb={4}>
      <Group
        px="sm"
        py={6}
        mb={4}
        bg="var(--wash)"
        pos="sticky"
        top={0}
        style={{ zIndex: 1 }}
        justify="space-between"
        wrap="nowrap"
      >
        <Text size="sm" fw={600} truncate>
          {name}
        </Text>
        <Checkbox
          size="xs"
          flex="none"
          label="Select all"
          labelPosition="left"
          aria-label={`Select all in ${name}`}
          checked={count === types.length}
          indeterminate={count > 0 && count < types.length}
          disabled={free.length === 0}
          onChange={() => (count === types.length ? set(types, false) : set(free, true))}
        />
      </Group>
      {entries.map((entry) => (
        <Choice
          key={entry.type}
          entry={entry}
          checked={chosen.includes(entry.type)}
          covered={byPattern.includes(entry.type)}
          onChange={(on) => set([entry.type], on)}
        />
      ))}
    </Box>
  );
}

interface ChoiceProps {
  entry: EventType;
  checked: boolean;
  /** Whether a chosen pattern already includes it. */
  covered: boolean;
  onChange: (checked: boolean) => void;
}

function Choice({ entry, checked, covered, onChange }: ChoiceProps): ReactNode {
  const { type, description, example, deprecated } = entry;
  const [open, setOpen] = useState(false);
  return (
    <Box px="sm" py={5}>
      <Group wrap="nowrap" gap="xs" align="flex-start">
        <Group flex={1} miw={0} gap="0 10px" align="flex-start">
          <Checkbox
            size="xs"
            miw={{ sm: 210 }}
            label={
              <Text span className="mono" c="var(--mantine-color-text)" style={{ overflowWrap: 'anywhere' }}>
                {type}
              </Text>
            }
            checked={checked || covered}
            disabled={!checked && covered}
            onChange={({ target }) => onChange(target.checked)}
          />
          <Text size="xs" c="dimmed" flex="1 1 240px" pl={{ base: 28, sm: 0 }} lineClamp={2} title={description}>
            {deprecated && <Tag tone="warn">Deprecated</Tag>} {description}
          </Text>
        </Group>
        {example && (
          <Button
            {...LINK_BUTTON}
            h={18}
            flex="none"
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
