// The one reader of times, for the API and the command line. Date.parse takes 30 February, and guesses what is missing.
import { z } from 'zod';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun),? )?`;
const MONTH_NAME = `(?<month>${MONTHS.join('|')})`;
const YEAR = String.raw`(?<year>\d{4})`;
const DAY = String.raw`(?<day>\d\d?)`;
const FRACTION = String.raw`(?:[.,](?<fraction>\d{1,18}))?`;
const CLOCK = String.raw`(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)${FRACTION})?`;
const ZONE = '(?<zone>.*)';

const LAYOUTS = [
  // ISO 8601, and as SQL, Go and Python print it.
  String.raw`${YEAR}[-/](?<month>\d\d)[-/](?<day>\d\d)(?:[T ]${CLOCK} ?${ZONE})?`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)T(?<hour>\d\d)(?<minute>\d\d)(?:(?<second>\d\d)${FRACTION})?${ZONE}`,
  // HTTP and email.
  `${WEEKDAY}${DAY} ${MONTH_NAME} ${YEAR} ${CLOCK} ?${ZONE}`,
  // JavaScript.
  `${WEEKDAY}${MONTH_NAME} ${DAY} ${YEAR} ${CLOCK} ?${ZONE}`,
  // git, and then the date command.
  `${WEEKDAY}${MONTH_NAME} ${DAY} ${CLOCK} ${YEAR} ?${ZONE}`,
  `${WEEKDAY}${MONTH_NAME} ${DAY} ${CLOCK} ${ZONE} ${YEAR}`,
].map((layout) => new RegExp(`^${layout}$`, 'i'));

const OFFSET = /^(?:(?:UTC|GMT)?(?<sign>[+-])(?<hours>[01]\d|2[0-3])(?::?(?<minutes>[0-5]\d))?|Z|UTC?|GMT)/i;
// The zone's name may follow its offset, and Go adds a reading of its monotonic clock. Neither changes the instant.
const AFTER_OFFSET = /^(?: [A-Z]{2,5}| \([^()]+\)|\[[\w/+-]+\])?(?: m=[+-][\d.]+)?$/i;

// Seconds, milliseconds, microseconds or nanoseconds. Other lengths could be a date or a year with no separators.
const UNIX_TIME = /^(?:(?<seconds>\d{9,10})(?:\.(?<fraction>\d+))?|(?<milliseconds>\d{13})(?:\d{3}|\d{6}|\.\d+)?)$/;
const DAY_OR_MONTH_FIRST = /^\d\d?[-/.]\d\d?[-/.]\d\d/;

const LONGEST_TEXT = 100;
// Formats write times as Unix seconds and with four-digit years, and both must come out right.
const END_OF_YEAR_9999 = Date.UTC(10_000, 0, 1) - 1;

const TIME_EXPECTED =
  'must be a time with an offset, such as "2030-01-31T09:30:00Z", a date, or Unix seconds or milliseconds';

type Parts = Partial<Record<string, string>>;

/** Milliseconds since 1970, or what is wrong. A date alone is its midnight in UTC. */
export function readTime(given: string): number | { fault: string } {
  if (given.length > LONGEST_TEXT) return { fault: TIME_EXPECTED };
  const text = given.trim().replace(/\s+/g, ' ');
  for (const layout of LAYOUTS) {
    const parts = layout.exec(text)?.groups;
    if (parts) return timeOf(parts);
  }
  const { seconds, fraction, milliseconds }: Parts = UNIX_TIME.exec(text)?.groups ?? {};
  if (seconds !== undefined) return Number(seconds + thousandths(fraction));
  if (milliseconds !== undefined) return Number(milliseconds);
  if (!DAY_OR_MONTH_FIRST.test(text)) return { fault: TIME_EXPECTED };
  return { fault: 'could have its day or its month first. Start with the year, as in "2030-01-31"' };
}

/** A time in a request, as milliseconds since 1970. OpenAPI names only ISO 8601, which is what clients should send. */
export function timeSchema(prepare = (text: string): string => text): z.ZodType<number> {
  return z
    .unknown()
    .transform((given, context) => {
      const isText = typeof given === 'string' || typeof given === 'number';
      const time = isText ? readTime(prepare(String(given))) : { fault: TIME_EXPECTED };
      if (typeof time === 'number') return time;
      context.addIssue(given === undefined ? 'is required' : time.fault);
      return z.NEVER;
    })
    .meta({ type: 'string', format: 'date-time', examples: ['2030-01-31T09:30:00Z'] });
}

function timeOf(parts: Parts): number | { fault: string } {
  const { year = '', month = '', day = '', hour = '00', minute = '00', second = '00', fraction, zone = 'Z' } = parts;
  const offset = offsetOf(zone);
  if (typeof offset !== 'string') return offset;
  const monthNumber = String(MONTHS.indexOf(month.toLowerCase()) + 1 || month);
  const date = `${year}-${monthNumber.padStart(2, '0')}-${day.padStart(2, '0')}`;
  const clock = `${date}T${hour}:${minute}:${second}.${thousandths(fraction)}`;
  if (new Date(`${clock}Z`).toJSON() !== `${clock}Z`) return { fault: 'is not a date and time that exists' };
  const time = Date.parse(clock + offset);
  return time >= 0 && time <= END_OF_YEAR_9999 ? time : { fault: 'must lie in the years 1970 to 9999' };
}

function offsetOf(zone: string): string | { fault: string } {
  const cure = 'End it in "Z" or such as "+02:00"';
  if (zone === '') return { fault: `has no offset, so it could be any time zone. ${cure}` };
  // Go prints the offset a second time for a zone that has no abbreviation.
  const text = zone.replace(/^([+-]\d\d)(\d\d) \1\2?(?= |$)/, '$1$2');
  const match = OFFSET.exec(text);
  if (match && AFTER_OFFSET.test(text.slice(match[0].length))) {
    const { sign = '+', hours = '00', minutes = '00' }: Parts = match.groups ?? {};
    return `${sign}${hours}:${minutes}`;
  }
  const isName = /^(?![ap]m$)[a-z/_]+$/i.test(zone);
  return { fault: isName ? `names a time zone, whose offset could be one of several. ${cure}` : TIME_EXPECTED };
}

function thousandths(fraction = ''): string {
  return fraction.padEnd(3, '0').slice(0, 3);
}
