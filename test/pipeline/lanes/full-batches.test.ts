import { type BatchRoom, type QueuedEvent, takeFullBatches } from '../../../src/pipeline/lanes/full-batches.js';

const eventsOf = (count: number, more: Partial<QueuedEvent> = {}): QueuedEvent[] =>
  Array.from({ length: count }, (_, index) => ({
    event: { id: `evt_${index}`, type: 'email.sent', timestamp: 0, labels: {}, data: '{}' },
    tenantId: 'acme',
    bytes: 100,
    laneIds: ['batched', 'plain'],
    deliverAt: undefined,
    ...more,
  }));

const room = (count: number, maxBytes = 1_000_000): BatchRoom => ({
  count,
  batch: { maxEvents: 30, maxBytes, maxWaitMs: 0, encoding: 'json' },
});

test.each<[string, QueuedEvent[], BatchRoom | undefined, number]>([
  ['as many as are full', eventsOf(100), room(8), 3],
  ['no more than the lane would send at once', eventsOf(100), room(2), 2],
  ['none for a lane that is past its concurrency', eventsOf(100), room(-1), 0],
  ['none for a lane that has no room', eventsOf(100), undefined, 0],
  ['none that might not fit with its envelopes', eventsOf(100), room(8, 4000), 0],
  ['none of events that are scheduled', eventsOf(100, { deliverAt: 1 }), room(8), 0],
  ['none from a small commit', eventsOf(40), room(8), 0],
])('it takes %s', (_, events, given, count) => {
  const batches = takeFullBatches(events, (laneId) => (laneId === 'batched' ? given : undefined), 0);

  expect(batches).toMatchObject(Array(count).fill({ tenantId: 'acme', laneId: 'batched', bytes: 3000 }));
  expect(batches.flatMap(({ members }) => members)).toEqual(events.slice(0, 30 * count));
  expect(events.map(({ laneIds }) => laneIds)).toEqual(
    events.map((_, index) => (index < 30 * count ? ['plain'] : ['batched', 'plain'])),
  );
});
