import { Stack, Text } from '@mantine/core';
import { ChevronRightIcon } from '@primer/octicons-react';
import type { ReactNode } from 'react';

interface FoldProps {
  title: ReactNode;
  /** What is inside, in a few words. */
  summary?: ReactNode;
  open?: boolean;
  children: ReactNode;
}

export function Collapsible({ title, summary, open, children }: FoldProps): ReactNode {
  return (
    <details className="fold" open={open}>
      <summary>
        <ChevronRightIcon />
        <Text span fw={600} flex="none">
          {title}
        </Text>
        <Text span size="sm" c="dimmed" ml="auto" truncate>
          {summary}
        </Text>
      </summary>
      <Stack pb="lg" pl={{ sm: 24 }}>
        {children}
      </Stack>
    </details>
  );
}
