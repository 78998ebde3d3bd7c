import { randomFillSync } from 'node:crypto';

export type IdPrefix =
  'app' | 'evt' | 'sub' | 'bat' | 'att' | 'key' | 'lnk' | 'aud' | 'ntc' | 'rpl' | 'ers' | 'wrk' | 'req' | 'run';

// Crockford's base 32, in ASCII order, so that ids sort by time as plain bytes.
const DIGITS = '0123456789abcdefghjkmnpqrstvwxyz';
const VALUES = Int8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));
const TIME_DIGITS = 10;
const COUNTER_DIGITS = 6;
const RANDOM_DIGITS = 10;
const TIME_AT = 'evt_'.length;
const COUNTER_AT = TIME_AT + TIME_DIGITS;
const RANDOM_AT = COUNTER_AT + COUNTER_DIGITS;

// An id is put together as bytes, since a string made of pieces would be copied when it is first compared or sent.
const draft = Buffer.alloc(RANDOM_AT + RANDOM_DIGITS, '_');

function writeDigits(bytes: Buffer, value: number, at: number, length: number): void {
  for (let place = at + length - 1, rest = value; place >= at; place--, rest = Math.floor(rest / 32)) {
    bytes[place] = DIGITS.charCodeAt(rest % 32);
  }
}

// One call to the system's generator serves hundreds of ids.
const drawn = Buffer.alloc(400 * RANDOM_DIGITS);
let drawnUsed = drawn.length;

function writeRandomDigits(): void {
  if (drawnUsed === drawn.length) {
    randomFillSync(drawn);
    drawnUsed = 0;
  }
  for (let at = RANDOM_AT; at < draft.length; at++) draft[at] = DIGITS.charCodeAt((drawn[drawnUsed++] ?? 0) % 32);
}

let lastTime = -Infinity;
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
    writeDigits(draft, lastTime, TIME_AT, TIME_DIGITS);
    counter = 0;
  }
  for (let at = 0; at < prefix.length; at++) draft[at] = prefix.charCodeAt(at);
  writeDigits(draft, counter, COUNTER_AT, COUNTER_DIGITS);
  writeRandomDigits();
  return draft.toString('latin1');
}

/** Sorts after every id made before `time`, and before all others. It turns a range of time into a range of ids. */
export function firstIdAt(prefix: IdPrefix, time: number): string {
  const digits = Buffer.alloc(TIME_DIGITS);
  writeDigits(digits, Math.max(0, Math.floor(time)), 0, TIME_DIGITS);
  return `${prefix}_${digits.toString('latin1')}`;
}

export function timeOfId(id: string): number {
  let time = 0;
  for (let at = TIME_AT; at < COUNTER_AT; at++) time = time * 32 + (VALUES[id.charCodeAt(at)] ?? 0);
  return time;
}

export function isId(prefix: IdPrefix, text: string): boolean {
  return text.startsWith(`${prefix}_`) && /^[a-z]{3}_[0-9a-hjkmnp-tv-z]{26}$/.test(text);
}
