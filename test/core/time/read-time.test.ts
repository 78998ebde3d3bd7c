import fc from 'fast-check';
import { readTime, timeSchema } from '../../../src/core/time/read-time.js';
import { queryTimeSchema } from '../../../src/operations/history/history.schemas.js';
import { SEEDED } from '../json/documents.js';

const INSTANT = Date.parse('2026-03-04T09:30:00Z');

it.each([
  '1772616600',
  '1772616600.0004',
  '1772616600000',
  '1772616600000000',
  '1772616600000000000',
  '2026-03-04T10:30+01',
  '2026-03-04 09:30:00 UTC',
  '2026/03/04 09:30 GMT',
  '2026-03-04 10:30:00 +0100',
  '2026-03-04 09:30:00 +0000 UTC',
  '2026-03-04 10:30:00.000000001 +0100 CET m=+0.000012',
  '2026-03-04 12:30:00 +0300 +03',
  '2026-03-04 15:15:00 +0545 +0545',
  '2026-03-04T10:30:00+01:00[Europe/Paris]',
  '20260304T093000Z',
  '20260304T0400-0530',
  'Wed, 04 Mar 2026 09:30:00 GMT',
  '4 Mar 2026 10:30 +0100 (CET)',
  'Wed Mar 04 2026 10:30:00 GMT+0100 (Central European Standard Time)',
  'Wed Mar 4 10:30:00 2026 +0100',
  'Wed Mar  4 09:30:00 UTC 2026',
])('reads %j', (text) => {
  expect(readTime(text)).toBe(INSTANT);
});

it('reads a date as its midnight in UTC', () => {
  expect(readTime(' 2026-12-22\n')).toBe(Date.parse('2026-12-22T00:00:00Z'));
});

it('reads back what JavaScript writes', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1e9, max: 9e9 }), (seconds) => {
      const date = new Date(seconds * 1000);
      for (const text of [seconds, date.getTime(), date.toISOString(), date.toUTCString()]) {
        expect(readTime(String(text))).toBe(date.getTime());
      }
    }),
    SEEDED,
  );
});

it.each([
  ['03/04/2026', 'day or its month first'],
  ['4.3.26 09:30 UTC', 'day or its month first'],
  ['2026-03-04 09:30:00', 'no offset'],
  ['20260304T093000', 'no offset'],
  ['Wed Mar  4 09:30:00 2026', 'no offset'],
  ['2026-03-04 09:30:00 CST', 'names a time zone'],
  ['2026-03-04 09:30:00 Europe/Paris', 'names a time zone'],
  ['2026-03-04 09:30:00 PM', 'must be a time'],
  ['2026-03-04 09:30:00 UTC+1', 'must be a time'],
  ['2026-03-04 09:30:00 +01:00 +02:00', 'must be a time'],
  ['Mon, 30 Feb 2026 09:30:00 GMT', 'exists'],
  ['2026-03-04 24:30 UTC', 'exists'],
  ['20260304', 'must be a time'],
  ['202603040930', 'must be a time'],
  ['0', 'must be a time'],
  ['-1772616600', 'must be a time'],
  ['yesterday', 'must be a time'],
])('refuses %j, since it %s', (text, cause) => {
  expect(readTime(text)).toEqual({ fault: expect.stringContaining(cause) });
});

it('takes a number in a body, and an offset whose plus became a space in a query', () => {
  expect(timeSchema().parse(1_772_616_600)).toBe(INSTANT);
  expect(timeSchema().safeParse(true).error?.issues[0].message).toContain('must be a time');
  for (const text of ['2026-03-04T10:30:00 01:00', '20260304T103000 0100', '2026-03-04 10:30:00  0100']) {
    expect(queryTimeSchema.parse(text)).toBe(INSTANT);
  }
});
