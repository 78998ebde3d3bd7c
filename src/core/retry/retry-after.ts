import { hours, seconds } from '../time/duration.js';

// Honours a daily quota, and keeps one mistaken header from parking a lane until its events expire.
const LONGEST_WAIT = hours(24);

const SECONDS = /^\d+(\.\d+)?$/;

// HTTP's three date forms. They are matched first because Date.parse finds a date in almost anything, even "-1".
const GMT_DATE = /^[a-z]{3,9}, \d\d?[ -][a-z]{3}[ -](\d\d|\d{4}) \d\d:\d\d:\d\d (GMT|UTC|[+-]\d{4})$/i;
const ASCTIME_DATE = /^[a-z]{3} [a-z]{3} [ \d]?\d \d\d:\d\d:\d\d \d{4}$/i;

/** The time that a `Retry-After` header asks for, from now to a day from now, or undefined if it names none. */
export function retryAfterTime(header: string | undefined, now: number): number | undefined {
  const time = askedTime(header?.trim() ?? '', now);
  return Number.isNaN(time) ? undefined : Math.min(Math.max(time, now), now + LONGEST_WAIT);
}

function askedTime(text: string, now: number): number {
  if (SECONDS.test(text)) return now + Math.ceil(seconds(Number(text)));
  if (GMT_DATE.test(text)) return Date.parse(text);
  // This form names no zone, and would be read as local time.
  if (ASCTIME_DATE.test(text)) return Date.parse(`${text} GMT`);
  return NaN;
}
