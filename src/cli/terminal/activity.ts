// How events and attempts read, in a table and in a live stream.
import type { Attempt, Delivery, Event, StreamOptions } from '../../../sdk/src/index.js';
import { type Columns, printNote, shortened } from './output.js';

// Enough of a body to recognise it. `--json` has all of it.
const EXCERPT_LENGTH = 80;

export const EVENT_COLUMNS: Columns<Event> = {
  ID: ({ id }) => id,
  RECEIVED: ({ receivedAt }) => receivedAt,
  TYPE: ({ type }) => type,
  DATA: ({ data }) => shortened(data.text, EXCERPT_LENGTH),
};

export const DELIVERY_COLUMNS: Columns<Delivery> = {
  STATUS: ({ status }) => status,
  ATTEMPTS: ({ attempts }) => attempts,
  'NEXT ATTEMPT': ({ nextAttemptAt }) => nextAttemptAt,
  'LAST RESULT': ({ lastError, lastStatusCode }) => lastError?.message ?? lastStatusCode,
};

export const ATTEMPT_COLUMNS: Columns<Attempt> = {
  STARTED: ({ startedAt }) => startedAt,
  OF: subjectOf,
  ATTEMPT: ({ number }) => number,
  RESULT: resultOf,
};

export function eventLine({ receivedAt, id, type, data }: Event): string {
  return [receivedAt, id, type, data.text].join('  ');
}

export function attemptLine(attempt: Attempt): string {
  return [attempt.startedAt, subjectOf(attempt), `attempt ${attempt.number}`, resultOf(attempt)].join('  ');
}

export function resultOf({ outcome, statusCode, durationMs, error, response }: Attempt): string {
  const detail = response?.encoding === 'utf8' && response.body ? shortened(response.body, EXCERPT_LENGTH) : undefined;
  const reason = statusCode === null ? error?.message : detail;
  return `${outcome}${statusCode === null ? '' : ` with ${statusCode}`} in ${durationMs} ms${reason ? `: ${reason}` : ''}`;
}

function subjectOf({ batchId, eventIds }: Attempt): string {
  return batchId ?? eventIds.join();
}

/** Says when a stream is ready, and once each when it is lost and back. */
export function streamNotes(ready: string): StreamOptions {
  let state: 'new' | 'open' | 'lost' = 'new';
  return {
    onOpen: () => {
      printNote(state === 'new' ? `${ready} Press Ctrl-C to stop.` : 'Connected again.');
      state = 'open';
    },
    onRetry: (error) => {
      if (state !== 'open') return;
      printNote(`${error.message} Trying again.`);
      state = 'lost';
    },
  };
}
