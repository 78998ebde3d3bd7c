import { ActionIcon, Button, Group, Input, Stack, Textarea, type TextareaProps, TextInput } from '@mantine/core';
import { PlusIcon, XIcon } from '@primer/octicons-react';
import type { ReactNode } from 'react';
import type { Pair } from './pairs.js';

export function CodeInput(props: TextareaProps): ReactNode {
  return (
    <Textarea
      autosize
      minRows={3}
      maxRows={20}
      spellCheck={false}
      autoCapitalize="off"
      classNames={{ input: 'mono' }}
      {...props}
    />
  );
}

interface PairsProps {
  /** What one pair is, such as "Header". */
  noun: string;
  description?: string;
  value?: Pair[];
  onChange: (pairs: Pair[]) => void;
  error?: ReactNode;
}

export function PairsInput({ noun, description, value: pairs = [], onChange, error }: PairsProps): ReactNode {
  return (
    <Input.Wrapper label={`${noun}s`} labelElement="div" description={description} error={error}>
      <Stack gap={6} align="flex-start">
        {pairs.map(([name, value], index) => (
          <Group key={index} gap={6} wrap="nowrap" w="100%">
            <TextInput
              flex={2}
              aria-label={`${noun} ${index + 1} name`}
              placeholder="Name"
              error={Boolean(error)}
              value={name}
              onChange={({ target }) => onChange(pairs.with(index, [target.value, value]))}
            />
            <TextInput
              flex={3}
              aria-label={`${noun} ${index + 1} value`}
              placeholder="Value"
              autoComplete="off"
              value={value}
              onChange={({ target }) => onChange(pairs.with(index, [name, target.value]))}
            />
            <ActionIcon
              variant="subtle"
              color="gray"
              aria-label={`Remove ${noun.toLowerCase()} ${index + 1}`}
              onClick={() => onChange(pairs.toSpliced(index, 1))}
            >
              <XIcon />
            </ActionIcon>
          </Group>
        ))}
        <Button variant="default" leftSection={<PlusIcon size={14} />} onClick={() => onChange([...pairs, ['', '']])}>
          Add {noun.toLowerCase()}
        </Button>
      </Stack>
    </Input.Wrapper>
  );
}
