import { hours, seconds } from '../time/duration.js';

// Honours a daily quota, and keeps one mistaken header from parking a lane until its events expire.
const LONGEST_WAIT = hours(24);

// A repeated header arrives joined by commas. The comma after a day's name is part of a date.
const BETWEEN_VALUES = /(?<![a-z]day|\b(?:mon|tue|wed|thu|fri|sat|sun)),/i;
const SECONDS = /^\d+(\.\d+)?$/;

// Dates are matched first because Date.parse finds one in almost anything, even "-1".
const GMT_DATE = /^([a-z]{3,9}, *)?\d\d?[ -][a-z]{3}[ -](\d\d|\d{4}) \d\d:\d\d:\d\d (GMT|UTC|[+-]\d{4})$/i;
const ASCTIME_DATE = /^[a-z]{3} [a-z]{3} [ \d]?\d \d\d:\d\d:\d\d \d{4}$/i;
const ISO_DATE = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/**
 * The time that a `Retry-After` header asks for, from now to a day from now, or undefined if it names none. Of several,
 * as when a proxy adds its own, the latest satisfies them all.
 */
export function retryAfterTime(header: string | undefined, now: number): number | undefined {
  if (header === undefined) return undefined;
  const times = header
    .replaceAll('"', '')
    .split(BETWEEN_VALUES)
    .map((value) => askedTime(value.trim(), now))
    .filter((time) => !Number.isNaN(time));
  return times.length === 0 ? undefined : Math.min(Math.max(now, ...times), now + LONGEST_WAIT);
}

function askedTime(text: string, now: number): number {
  if (SECONDS.test(text)) {
    const delay = Math.ceil(seconds(Number(text)));
    // Some servers send the Unix time of their reset, in seconds or milliseconds. Nobody means a wait of 50 years.
    return [delay, Number(text)].find((time) => Math.abs(time - now) <= LONGEST_WAIT) ?? now + delay;
  }
  if (GMT_DATE.test(text) || ISO_DATE.test(text)) return Date.parse(text);
  // This form names no zone, and would be read as local time.
  if (ASCTIME_DATE.test(text)) return Date.parse(`${text} GMT`);
  return NaN;
}
