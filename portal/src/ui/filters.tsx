import { Group, NativeSelect, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { SearchIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { useQueryState } from '../shell/location.js';
import { capitalise } from '../text/reasons.js';

// A pause in typing.
const SETTLE_TIME = 300;

interface TextFilterProps {
  name: string;
  label: string;
  width?: number;
  /** The page is for this box: it stands alone, and has the focus. */
  isMain?: boolean;
}

/** A text box whose value is the query parameter `name`. */
export function TextFilter({ name, label, width = 220, isMain }: TextFilterProps): ReactNode {
  const address = useQueryState();
  const [draft, setDraft] = useState<string | null>(null);
  const apply = useDebouncedCallback((text: string) => {
    address.set({ [name]: text });
    setDraft(null);
  }, SETTLE_TIME);
  return (
    <TextInput
      type="search"
      size={isMain ? 'md' : 'xs'}
      autoFocus={isMain}
      flex={isMain ? undefined : `1 1 min(${width * 0.9}px, 45%)`}
      maw={{ sm: width }}
      aria-label={label}
      placeholder={label}
      leftSection={<SearchIcon size={14} />}
      value={draft ?? address.get(name)}
      onChange={({ target }) => {
        setDraft(target.value);
        apply(target.value);
      }}
    />
  );
}

export function ChoiceFilter({
  name,
  label = capitalise(name),
  any,
  choices,
}: {
  name: string;
  label?: string;
  any: string;
  choices: readonly string[];
}): ReactNode {
  const address = useQueryState();
  return (
    <NativeSelect
      size="xs"
      aria-label={label}
      data={[{ value: '', label: any }, ...choices.map((value) => ({ value, label: capitalise(value) }))]}
      value={address.get(name)}
      onChange={({ target }) => address.set({ [name]: target.value })}
    />
  );
}

/** The parameters `since` and `until`, which the address holds in UTC so that a link means the same to everyone. */
export function TimeFilter(): ReactNode {
  const address = useQueryState();
  const inputs = Object.entries({ since: 'From', until: 'To' }).map(([name, label]) => (
    <TextInput
      key={name}
      type="datetime-local"
      size="xs"
      w={{ base: '100%', xs: 'auto' }}
      aria-label={label}
      leftSection={<span style={{ fontSize: 12 }}>{label}</span>}
      leftSectionWidth={label.length * 7 + 18}
      value={toLocalInput(address.get(name))}
      onChange={({ target }) => address.set({ [name]: fromLocalInput(target.value) ?? '' })}
    />
  ));
  return (
    <Group gap="xs" w={{ base: '100%', xs: 'auto' }}>
      {inputs}
    </Group>
  );
}

export function toLocalInput(iso: string): string {
  const time = new Date(iso);
  if (Number.isNaN(time.getTime())) return '';
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function fromLocalInput(local: string): string | undefined {
  const time = new Date(local);
  return Number.isNaN(time.getTime()) ? undefined : time.toISOString();
}
