const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d{1,18}))?)?(?:(Z)|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/i;

// Formats write times as Unix seconds and with four-digit years, and both must come out right.
const END_OF_YEAR_9999 = Date.UTC(10_000, 0, 1) - 1;

export const ISO_TIME_EXPECTED = 'must be an ISO 8601 time with an offset, such as "2030-01-31T09:30:00Z"';

/** Milliseconds since 1970, or what is wrong. Date.parse alone takes 30 February, and guesses at a missing offset. */
export function readIsoTime(text: string): number | { fault: string } {
  const match = ISO_TIME.exec(text.trim());
  if (!match) return { fault: ISO_TIME_EXPECTED };
  const [, date = '', minute = '', second = '00', fraction = '', utc, sign, offsetHour = '', offsetMinute = '00'] =
    match;
  if (!utc && !sign) return { fault: 'has no offset, so it could be any time zone. End it in "Z" or such as "+02:00"' };

  const clock = `${date}T${minute}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  if (new Date(`${clock}Z`).toJSON() !== `${clock}Z`) return { fault: 'is not a date and time that exists' };
  const time = Date.parse(sign ? `${clock}${sign}${offsetHour}:${offsetMinute}` : `${clock}Z`);
  return time >= 0 && time <= END_OF_YEAR_9999 ? time : { fault: 'must lie in the years 1970 to 9999' };
}
