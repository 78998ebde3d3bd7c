import { Button, Skeleton, Stack, Text } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ApiError, messageOf } from '../api/client.js';
import { Banner } from './banner.js';

export function Loading(): ReactNode {
  return (
    <Stack gap="sm" py="xs" role="status" aria-label="Loading">
      {['40%', '100%', '100%', '75%'].map((width, index) => (
        <Skeleton key={index} height={20} width={width} />
      ))}
    </Stack>
  );
}

export function EmptyState({
  title,
  action,
  children,
}: {
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <Stack align="center" ta="center" gap={6} px="md" py={44} bd="1px dashed var(--line)" bdrs={8}>
      <Text fw={600}>{title}</Text>
      {children && (
        <Text c="dimmed" size="sm" maw={440}>
          {children}
        </Text>
      )}
      {action && <Stack mt={8}>{action}</Stack>}
    </Stack>
  );
}

export function ErrorState({ error, retry }: { error: Error; retry?: () => unknown }): ReactNode {
  const status = error instanceof ApiError ? error.status : 0;
  const mayPass = status === 0 || status === 429 || status >= 500;
  const requestId = error instanceof ApiError && status >= 500 && error.requestId;
  return (
    <Banner
      tone="bad"
      role="alert"
      title={status === 404 ? 'Not found' : 'That did not work'}
      action={
        retry &&
        mayPass && (
          <Button variant="default" onClick={() => void retry()}>
            Try again
          </Button>
        )
      }
    >
      {messageOf(error)} {requestId && <span className="mono">{requestId}</span>}
    </Banner>
  );
}

interface LoadedProps<Data> {
  query: Pick<UseQueryResult<Data>, 'data' | 'error'> & { refetch: () => unknown };
  children: (data: Data) => ReactNode;
}

/** What was read stays on the page when a refresh fails, below the reason. */
export function QueryResult<Data>({ query: { data, error, refetch }, children }: LoadedProps<Data>): ReactNode {
  return (
    <>
      {error && <ErrorState error={error} retry={refetch} />}
      {data === undefined ? !error && <Loading /> : children(data)}
    </>
  );
}
