import { newId } from '../../../src/core/ids/id.js';
import { days } from '../../../src/core/time/duration.js';
import { asFirstSuccess, outcomeOf } from '../../../src/pipeline/recording/first-success.js';
import type { DeliveryOutcome } from '../../../src/pipeline/recording/write-outcomes.sql.js';
import type { Attempt } from '../../../src/pipeline/sending/attempt.js';

const NOW = Date.UTC(2030, 0, 31, 12);
const [laneId, eventId] = [newId('sub', NOW), newId('evt', NOW)];

const attempt: Attempt = {
  id: newId('att', NOW + 7),
  subscriptionId: laneId,
  eventIds: [eventId],
  batchId: null,
  number: 1,
  startedAt: NOW,
  durationMs: 7,
  succeeded: true,
  statusCode: 202,
  error: null,
  request: {
    method: 'POST',
    url: 'https://example.com/hook',
    headers: { 'webhook-id': eventId, 'x-own': 'é' },
    bytes: 10,
    body: null,
    truncated: false,
  },
  response: { headers: { 'content-type': 'text/plain' }, body: 'line\nline', encoding: 'utf8', truncated: false },
  test: false,
  manual: false,
  nextAttemptAt: null,
};

const outcome: DeliveryOutcome = {
  laneId,
  eventIds: [eventId],
  eventTypes: ['email.sent'],
  batchId: null,
  generation: 0,
  ladderStep: 0,
  attempt,
  finalStatus: { status: 'succeeded', reason: null },
  at: NOW + 8,
};

test('a first success gives back the whole outcome that it was made from', () => {
  expect(outcomeOf(asFirstSuccess(outcome)!)).toEqual(outcome);
});

test.each<[string, Partial<DeliveryOutcome>]>([
  ['a failure', { attempt: { ...attempt, succeeded: false } }],
  ['a second attempt', { attempt: { ...attempt, number: 2 } }],
  ['an attempt on the next day', { attempt: { ...attempt, id: newId('att', NOW + days(1)) } }],
  ['an answer that was cut', { attempt: { ...attempt, response: { ...attempt.response!, truncated: true } } }],
  ['a batch', { batchId: newId('bat', NOW) }],
  ['a delivery that was asked for again', { generation: 1 }],
])('%s is not one', (_, change) => {
  expect(asFirstSuccess({ ...outcome, ...change })).toBeUndefined();
});
