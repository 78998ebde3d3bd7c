import { type DueDelivery, LONGEST_COMMIT } from '../../../src/pipeline/lanes/due-delivery.js';
import { ReadAheadBuffer } from '../../../src/pipeline/lanes/read-ahead-buffer.js';
import { noRows } from '../../../src/pipeline/lanes/read-due-deliveries.sql.js';

const NOW = 10_000_000;
const row = (dueAt: number): DueDelivery => ({
  eventId: `evt_${dueAt}`,
  track: 'new',
  dueAt,
  bytes: 1,
  attempts: 0,
  ladderStart: 0,
  generation: 0,
  batchId: null,
});

/** Reads, finds these rows in the track of new events, and returns where that track's read began. */
function read(buffer: ReadAheadBuffer, now: number, rows: DueDelivery[] = [], ordered = false) {
  const mode = { ordered, batch: null };
  const reading = buffer.beginRead(32, mode, now);
  if (!reading) return 'no read';
  buffer.endRead(reading, { ...noRows(), new: { rows, nextDueAt: Infinity } }, mode, now);
  return reading.queries.find(({ track }) => track === 'new')?.after?.dueAt ?? 'the start';
}

test('a read passes over what has long been finished, and only one from the start can find the lane empty', () => {
  const buffer = new ReadAheadBuffer();
  expect(read(buffer, NOW)).toBe('the start');
  buffer.markStale();
  expect(read(buffer, NOW + 10)).toBe(NOW - 1001);
  expect(read(buffer, NOW + 20)).toBe('no read');
  expect(read(buffer, NOW + 30_000)).toBe('the start');
  expect(read(buffer, NOW + 90_000)).toBe('no read');
});

test('a read never starts after a row that is unfinished', () => {
  const buffer = new ReadAheadBuffer();
  read(buffer, NOW, [row(5000)]);
  const taken = buffer.take('new', 1);
  buffer.markStale();
  expect(read(buffer, NOW + 10)).toBe(4999);
  buffer.forget(taken);
  buffer.markStale();
  expect(read(buffer, NOW + 20)).toBe(4999);
});

test('an ordered lane looks back as far as the slowest commit can reach', () => {
  const buffer = new ReadAheadBuffer();
  read(buffer, NOW, [], true);
  buffer.markStale();
  expect(read(buffer, NOW + 10, [], true)).toBe(NOW - LONGEST_COMMIT - 1);
});
