import { randomBytes } from 'node:crypto';

export type IdPrefix =
  'app' | 'evt' | 'sub' | 'bat' | 'att' | 'key' | 'lnk' | 'aud' | 'ntc' | 'rpl' | 'ers' | 'wrk' | 'req' | 'run';

// Crockford's base 32, in ASCII order, so that ids sort by time as plain bytes.
const DIGITS = '0123456789abcdefghjkmnpqrstvwxyz';
const TIME_DIGITS = 10;
const COUNTER_DIGITS = 6;
const RANDOM_DIGITS = 10;

function encode(value: number, length: number): string {
  let text = '';
  for (let rest = value; rest > 0; rest = Math.floor(rest / 32)) text = DIGITS.charAt(rest % 32) + text;
  return text.padStart(length, '0');
}

// One call to the system's generator serves hundreds of ids.
const DIGITS_PER_DRAW = 400 * RANDOM_DIGITS;
let drawn = '';
let drawnUsed = 0;

function randomDigits(): string {
  if (drawnUsed === drawn.length) {
    drawn = Buffer.from(randomBytes(DIGITS_PER_DRAW).map((byte) => DIGITS.charCodeAt(byte % 32))).toString('latin1');
    drawnUsed = 0;
  }
  return drawn.slice(drawnUsed, (drawnUsed += RANDOM_DIGITS));
}

let lastTime = 0;
let lastTimeDigits = encode(0, TIME_DIGITS);
let counter = 0;

/**
 * A prefix, the time, a counter within the millisecond, and 50 random bits. History is partitioned by id, so the time
 * must be the database's; that is why this is not a library, which would read the system clock.
 */
export function newId(prefix: IdPrefix, now: number): string {
  // A clock correction of a few milliseconds must not reorder ids.
  if (Math.floor(now) <= lastTime && lastTime - now < 1000) {
    counter++;
  } else {
    lastTime = Math.floor(now);
    lastTimeDigits = encode(lastTime, TIME_DIGITS);
    counter = 0;
  }
  return `${prefix}_${lastTimeDigits}${encode(counter, COUNTER_DIGITS)}${randomDigits()}`;
}

/** Sorts after every id made before `time`, and before all others. It turns a range of time into a range of ids. */
export function firstIdAt(prefix: IdPrefix, time: number): string {
  return `${prefix}_${encode(Math.max(0, Math.floor(time)), TIME_DIGITS)}`;
}

export function timeOfId(id: string): number {
  let time = 0;
  for (const digit of id.slice(4, 4 + TIME_DIGITS)) time = time * 32 + DIGITS.indexOf(digit);
  return time;
}

export function isId(prefix: IdPrefix, text: string): boolean {
  return text.startsWith(`${prefix}_`) && /^[a-z]{3}_[0-9a-hjkmnp-tv-z]{26}$/.test(text);
}
