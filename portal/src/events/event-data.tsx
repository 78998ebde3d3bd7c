import type { ReactNode } from 'react';
import { call } from '../api/client.js';
import type { Event } from '../api/types.js';
import { Code } from '../ui/code.js';
import { EraseButton } from '../ui/erase-button.js';
import { Note } from '../ui/note.js';
import { Timestamp } from '../ui/time.js';

export function EventData({ event: { data, raw, erasedAt } }: { event: Event }): ReactNode {
  if (erasedAt) {
    return (
      <Note>
        The data was erased on <Timestamp at={erasedAt} />.
      </Note>
    );
  }
  if (!raw) return <Code text={data.text} what="event data" />;
  return (
    <>
      <Code text={JSON.parse(data.text) as string} what="event data" verbatim />
      <Note>
        Published as raw text
        {raw.contentType && (
          <>
            , of the type <span className="mono">{raw.contentType}</span>
          </>
        )}
        .
      </Note>
    </>
  );
}

export function EraseData({ tenant, id }: { tenant: string; id: string }): ReactNode {
  return (
    <EraseButton
      label="Erase data"
      question="Erase this event’s data?"
      erase={() => call('eraseEventData', { path: { tenant, id } })}
    >
      The data is removed from the event and from its attempts, for good. Deliveries that are still waiting are skipped,
      and the event cannot be sent again. Its id, type, labels and outcomes stay.
    </EraseButton>
  );
}
