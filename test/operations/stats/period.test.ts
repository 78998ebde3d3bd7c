import { days, durationMs, formatDuration, hours, minutes } from '../../../src/core/time/duration.js';
import { periodOf } from '../../../src/operations/stats/period.js';
import { segmentsOf } from '../../../src/operations/stats/spans.js';

const now = Date.parse('2030-01-31T09:30:20Z');
const counts = { usual: 100, most: 1500 };

test.each([
  [minutes(10), '1m'],
  [hours(6), '5m'],
  [days(1), '15m'],
  [days(7), '3h'],
  [days(30), '12h'],
  [days(3650), '37d'],
])('a period of %d ms gets buckets of %s', (length, bucket) => {
  const until = now - 20_000;
  expect(formatDuration(periodOf({ since: until - length, until }, now, counts).bucketMs)).toBe(bucket);
});

test('the default period is the day that ends with this minute, in buckets on round times', () => {
  const { since, until, starts } = periodOf({ bucket: '12h' }, now, counts);
  expect([since, until, ...starts].map((time) => new Date(time).toISOString().slice(8, 19))).toEqual([
    '30T09:31:00',
    '31T09:31:00',
    '30T00:00:00',
    '30T12:00:00',
    '31T00:00:00',
  ]);
});

test.each([
  [{ since: now + hours(1) }, 'since must not be in the future'],
  [{ since: now, until: now - hours(1) }, 'since must be before until'],
  [{ bucket: '90s' }, 'bucket must be a whole number of minutes'],
  [{ since: now - days(2), bucket: '1m' }, 'bucket must be at least 2m for this period'],
])('%j is refused', (query, message) => {
  expect(() => periodOf(query, now, counts)).toThrow(message);
});

describe('a period is read from the longest totals that there are', () => {
  const rolled = [
    { spanMs: hours(1), until: days(5) + hours(2) },
    { spanMs: days(1), until: days(5) },
  ];
  const [since, until] = [days(1) + minutes(30), days(5) + hours(4)];

  test.each([
    ['1d', ['1m 1470m', '1h 25h', '1d 2d', '1h 5d', '1m 122h']],
    ['6h', ['1m 1470m', '1h 25h', '1m 122h']],
    ['90m', ['1m 1470m']],
  ])('with buckets of %s', (bucket, spansAndStarts) => {
    const stretches = segmentsOf({ since, until, bucketMs: durationMs(bucket) }, rolled);
    expect(stretches.map((each) => [each.spanMs, each.since].map(formatDuration).join(' '))).toEqual(spansAndStarts);
    expect(stretches.map((each) => each.until)).toEqual([...stretches.slice(1).map((each) => each.since), until]);
  });
});
