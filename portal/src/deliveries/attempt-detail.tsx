import { Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Attempt } from '../api/types.js';
import { formatLatency, formatBytes } from '../text/quantities.js';
import { adviceFor, asSentence } from '../text/reasons.js';
import { Banner } from '../ui/banner.js';
import { Code } from '../ui/code.js';
import { DescriptionList } from '../ui/description-list.js';
import { RelativeTime, Timestamp } from '../ui/time.js';

const headerLines = (headers: Record<string, string>): string[] =>
  Object.entries(headers).map(([name, value]) => `${name}: ${value}`);

export function AttemptDetail({ attempt }: { attempt: Attempt }): ReactNode {
  const { error, request, response, statusCode, nextAttemptAt } = attempt;
  return (
    <Stack gap="sm">
      <Banner
        tone={error ? 'bad' : 'good'}
        title={error ? asSentence(error.message) : `Delivered. The endpoint answered ${statusCode ?? ''}.`}
      >
        {adviceFor(attempt)}
      </Banner>
      <DescriptionList
        of={{
          Started: <Timestamp at={attempt.startedAt} />,
          Took: formatLatency(attempt.durationMs),
          'Next retry': nextAttemptAt ? (
            <>
              <Timestamp at={nextAttemptAt} /> (<RelativeTime at={nextAttemptAt} />)
            </>
          ) : (
            error && !attempt.test && 'None'
          ),
          Error: error && <span className="mono">{error.code}</span>,
        }}
      />
      <Title order={3}>Response</Title>
      {response ? (
        <>
          <Code
            what="response headers"
            text={[`HTTP ${statusCode ?? ''}`, ...headerLines(response.headers)].join('\n')}
          />
          {response.body && <Code what="response body" text={response.body} />}
          {response.encoding === 'base64' && <Note>The body is not UTF-8, and is shown in base64.</Note>}
          {response.truncated && <Note>Only the start of the body was kept.</Note>}
        </>
      ) : (
        <Note>None came.</Note>
      )}
      <Title order={3}>Request</Title>
      {request ? (
        <>
          <Code
            what="request headers"
            text={[`${request.method} ${request.url}`, ...headerLines(request.headers)].join('\n')}
          />
          {request.body && <Code what="request body" text={request.body} />}
          {request.body === null && (
            <Note>
              The body ({formatBytes(request.bytes)}) is not kept for a success. It was made from the event’s data.
            </Note>
          )}
          {request.body !== null && request.truncated && (
            <Note>Only the start of the body ({formatBytes(request.bytes)}) was kept.</Note>
          )}
        </>
      ) : (
        <Note>Nothing was sent.</Note>
      )}
    </Stack>
  );
}

function Note({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text size="sm" c="dimmed">
      {children}
    </Text>
  );
}
