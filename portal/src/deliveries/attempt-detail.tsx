import { Group, Stack, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Attempt } from '../api/types.js';
import { formatLatency, formatBytes } from '../text/quantities.js';
import { adviceFor, asSentence } from '../text/reasons.js';
import { Banner } from '../ui/banner.js';
import { Code } from '../ui/code.js';
import { DescriptionList } from '../ui/description-list.js';
import { EraseButton } from '../ui/erase-button.js';
import { Note } from '../ui/note.js';
import { RelativeTime, Timestamp } from '../ui/time.js';
import { RenderedBody } from './rendered-body.js';

const headerLines = (headers: Record<string, string>): string[] =>
  Object.entries(headers).map(([name, value]) => `${name}: ${value}`);

interface Props {
  attempt: Attempt;
  /** Offers to erase the response. Only for an attempt that is stored. */
  onErase?: () => Promise<unknown>;
}

export function AttemptDetail({ attempt, onErase }: Props): ReactNode {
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
          Trigger: attempt.trigger === 'manual' && !attempt.test && 'Asked for by hand',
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
      <Group justify="space-between">
        <Title order={3}>Response</Title>
        {onErase && response && !response.erased && (
          <EraseButton label="Erase response" question="Erase this response?" erase={onErase}>
            Its headers and body are removed for good. Its status code stays.
          </EraseButton>
        )}
      </Group>
      {response ? (
        <>
          <Code
            what="response headers"
            text={[`HTTP ${statusCode ?? ''}`, ...headerLines(response.headers)].join('\n')}
          />
          {response.body && <Code what="response body" text={response.body} />}
          {response.encoding === 'base64' && <Note>The body is not UTF-8, and is shown in base64.</Note>}
          {response.erased && <Note>Its headers and body are not kept.</Note>}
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
          {request.body === null && !request.erased && request.bytes > 0 && <RenderedBody attempt={attempt} />}
          {request.erased && <Note>The body ({formatBytes(request.bytes)}) is not kept.</Note>}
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
