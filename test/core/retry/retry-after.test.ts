import { retryAfterTime } from '../../../src/core/retry/retry-after.js';

const NOW = Date.parse('2026-01-02T03:04:05Z');
const DAY = 86_400_000;

test.each([
  ['3', 3000],
  [' 120 ', 120_000],
  ['1.5', 1500],
  ['0', 0],
  ['Fri, 02 Jan 2026 03:05:05 GMT', 60_000],
  ['Friday, 02-Jan-26 03:05:05 GMT', 60_000],
  ['Fri Jan  2 03:05:05 2026', 60_000],
  ['Fri, 2 Jan 2026 04:05:05 +0100', 60_000],
  ['Thu, 01 Jan 2026 00:00:00 GMT', 0],
  ['2, 2', 2000],
  ['30,5', 30_000],
  ['soon, 7,', 7000],
  ['"120"', 120_000],
  ['Fri, 02 Jan 2026 03:05:05 GMT, 5', 60_000],
  ['90, Friday, 02-Jan-26 03:05:05 GMT', 90_000],
  ['Fri, 02 Jan 2026 03:05:05 GMT, Fri, 02 Jan 2026 03:06:05 GMT', 120_000],
  ['02 Jan 2026 03:05:05 GMT', 60_000],
  ['2026-01-02T03:05:05.000Z', 60_000],
  [String(NOW / 1000 + 60), 60_000],
  [String(NOW + 60_000), 60_000],
  ['86401', DAY],
  ['99999999999', DAY],
  ['9'.repeat(400), DAY],
  ['Fri, 31 Dec 9999 23:59:59 GMT', DAY],
])('Retry-After: %s waits %i ms', (header, wait) => {
  expect(retryAfterTime(header, NOW)).toBe(NOW + wait);
});

test.each([undefined, '', '-1', 'soon', '1e3', '0x10', '3s', 'in 2030', 'Fri, 99 Jan 2026 03:05:05 GMT'])(
  'Retry-After: %s is ignored',
  (header) => {
    expect(retryAfterTime(header, NOW)).toBeUndefined();
  },
);
