import fc from 'fast-check';
import { durationMs, durationSchema, formatDuration, parseDuration } from '../../../src/core/time/duration.js';
import { SEEDED } from '../json/documents.js';

const UNITS = Object.entries({ ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 });

describe('durations', () => {
  it('are their count times their unit', () => {
    fc.assert(
      fc.property(fc.nat(1_000_000), fc.constantFrom(...UNITS), (count, [unit, size]) => {
        expect(parseDuration(`${count}${unit}`)).toBe(count * size);
      }),
      SEEDED,
    );
  });

  it('read back as they were written', () => {
    fc.assert(
      fc.property(fc.nat(1_000_000), fc.constantFrom(...UNITS), (count, [, size]) => {
        expect(durationMs(formatDuration(count * size))).toBe(count * size);
      }),
      SEEDED,
    );
  });

  it('are whole and not negative, or else refused, whatever the text', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^[-+ ]?[\d.e]{0,18} ?[msdh]{0,2}$/), (text) => {
        const milliseconds = parseDuration(text);
        return milliseconds === undefined || (Number.isSafeInteger(milliseconds) && milliseconds >= 0);
      }),
      SEEDED,
    );
  });

  it.each([
    ['1.5h', 5_400_000],
    [' 30 s\n', 30_000],
    ['0s', 0],
    ['1w', 604_800_000],
    ['1h30m', 5_400_000],
    ['1H 30m', 5_400_000],
    ['90min', 5_400_000],
    ['1 hour, 30 Minutes', 5_400_000],
    ['PT1H30M', 5_400_000],
    ['P1DT1S', 86_401_000],
  ])('reads %j', (text, milliseconds) => {
    expect(parseDuration(text)).toBe(milliseconds);
  });

  it.each([
    '',
    '30',
    's',
    '-1s',
    '1e3s',
    '1M',
    '1h30',
    '1m1m',
    '30m1h',
    '1y',
    'P1M',
    'P',
    'PT',
    '1,5h',
    '999999999999999d',
  ])('refuses %j', (text) => {
    expect(parseDuration(text)).toBeUndefined();
  });

  it.each([
    [0, '0s'],
    [1500, '1500ms'],
    [90_000, '90s'],
    [172_800_000, '2d'],
  ])('writes %d as %s', (milliseconds, text) => {
    expect(formatDuration(milliseconds)).toBe(text);
  });

  it.each([
    ['1.5h', '1.5h'],
    ['60s', '60s'],
    ['1h30m', '90m'],
    ['1w', '7d'],
  ])('stores %s as %s, which every release reads', (given, stored) => {
    expect(durationSchema('1s', '30d').parse(given)).toBe(stored);
  });

  it.each([
    ['1s', undefined],
    ['60s', undefined],
    ['999ms', 'must be at least 1s'],
    ['61s', 'must be at most 1m'],
    [30, expect.stringContaining('such as "500ms"')],
    ['1 month', expect.stringContaining('months or years')],
  ])('between 1s and 1m, %j gives the fault %j', (input, message) => {
    expect(durationSchema('1s', '1m').safeParse(input).error?.issues[0].message).toEqual(message);
  });
});
