import { randomFillSync } from 'node:crypto';

export type IdPrefix = 'evt' | 'sub' | 'bat' | 'att' | 'key' | 'lnk' | 'aud' | 'ntc' | 'rpl' | 'wrk' | 'req' | 'run';

// Crockford's base 32, in ASCII order, so that ids sort by time as plain bytes.
const DIGITS = '0123456789abcdefghjkmnpqrstvwxyz';
const TIME_DIGITS = 10;
const COUNTER_DIGITS = 6;
const RANDOM_DIGITS = 10;

function encode(value: number, length: number): string {
  let text = '';
  for (let rest = value; text.length < length; rest = Math.floor(rest / 32)) text = DIGITS.charAt(rest % 32) + text;
  return text;
}

// One call to the system's generator serves hundreds of ids.
const entropy = Buffer.alloc(4096);
let entropyUsed = entropy.length;

function randomDigits(length: number): string {
  if (entropyUsed + length > entropy.length) {
    randomFillSync(entropy);
    entropyUsed = 0;
  }
  let text = '';
  while (text.length < length) text += DIGITS.charAt(entropy.readUInt8(entropyUsed++) % 32);
  return text;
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
  return `${prefix}_${lastTimeDigits}${encode(counter, COUNTER_DIGITS)}${randomDigits(RANDOM_DIGITS)}`;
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
