import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { useGet } from '../api/queries.js';
import type { Attempt } from '../api/types.js';
import { useTenant } from '../shell/location.js';
import { Code } from '../ui/code.js';
import { Note } from '../ui/note.js';
import { QueryResult } from '../ui/states.js';
import { Tag } from '../ui/tag.js';

/** The body of a success, which is not stored. */
export function RenderedBody({ attempt }: { attempt: Attempt }): ReactNode {
  const path = { tenant: useTenant(), id: attempt.subscriptionId, attemptId: attempt.id };
  const query = useGet('getAttemptBody', { path }, { gcTime: 0 });
  return (
    <QueryResult query={query}>
      {({ source, text, mayDiffer }) =>
        text === null ? (
          <Note>
            The body cannot be shown, as the event’s data {source === 'erased' ? 'was erased' : 'is no longer kept'}.
          </Note>
        ) : (
          <>
            <Group gap="4px 8px">
              <Tag tone={mayDiffer ? 'warn' : 'info'}>Rendered again</Tag>
              <Note>
                {mayDiffer
                  ? 'Made from the event with today’s settings. They have changed, so what was sent may differ.'
                  : 'The body of a success is not kept. This one is made from the event.'}
              </Note>
            </Group>
            <Code what="request body" text={text} />
          </>
        )
      }
    </QueryResult>
  );
}
