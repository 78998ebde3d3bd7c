import { ActionIcon } from '@mantine/core';
import { useClipboard } from '@mantine/hooks';
import { CheckIcon, CopyIcon } from '@primer/octicons-react';
import { type ReactNode, useEffect } from 'react';
import { showErrorToast } from '../api/queries.js';

export function CopyIconButton({ text, what }: { text: string; what: string }): ReactNode {
  const { copy, copied, error } = useClipboard();
  useEffect(() => {
    if (error) showErrorToast(new Error('The browser does not let this page copy. Select the text and copy it.'));
  }, [error]);
  const label = copied ? 'Copied' : `Copy ${what}`;
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      size={24}
      aria-label={label}
      title={label}
      style={{ verticalAlign: 'middle' }}
      onClick={() => copy(text)}
    >
      {copied ? <CheckIcon size={14} /> : <CopyIcon size={14} />}
    </ActionIcon>
  );
}

export function Copyable({ text, what }: { text: string; what: string }): ReactNode {
  return (
    <span style={{ overflowWrap: 'anywhere' }}>
      <span className="mono">{text}</span> <CopyIconButton text={text} what={what} />
    </span>
  );
}
