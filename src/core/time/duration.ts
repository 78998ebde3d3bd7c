import { z } from 'zod';

export const seconds = (count: number): number => count * 1000;
export const minutes = (count: number): number => seconds(count * 60);
export const hours = (count: number): number => minutes(count * 60);
export const days = (count: number): number => hours(count * 24);

// Largest first, so that formatting picks the largest unit that divides evenly.
const UNITS: ReadonlyMap<string, number> = new Map([
  ['d', days(1)],
  ['h', hours(1)],
  ['m', minutes(1)],
  ['s', seconds(1)],
  ['ms', 1],
]);

// No months or years, whose length varies. `M` alone could be either, so it is not read.
const UNIT_NAMES: readonly [names: RegExp, size: number][] = [
  [/^(w|wks?|weeks?)$/i, days(7)],
  [/^(d|days?)$/i, days(1)],
  [/^(h|hrs?|hours?)$/i, hours(1)],
  [/^m$/, minutes(1)],
  [/^(mins?|minutes?)$/i, minutes(1)],
  [/^(s|secs?|seconds?)$/i, seconds(1)],
  [/^(ms|milliseconds?)$/i, 1],
];

const PART = /(\d{1,15}(?:\.\d{1,9})?) ?([a-z]+),? ?/giy;
// An `M` before the `T` is a month.
const ISO_DURATION = /^P((?:[\d.]+[WD])*)(?:T((?:[\d.]+[HMS])+))?$/;
// What every release reads, and so the only form that is stored.
const PLAIN = /^[\d.]+ ?(ms|s|m|h|d)$/;

/** Milliseconds in a text such as `30s`, `1.5h`, `1h30m`, `90 min` or `PT90M`, or undefined if it is not a duration. */
export function parseDuration(given: string): number | undefined {
  const trimmed = given.trim();
  const text = ISO_DURATION.exec(trimmed)?.slice(1).join('').toLowerCase() ?? trimmed;
  let total = 0;
  let read = 0;
  let sizeBefore = Infinity;
  for (const [part, count, unit = ''] of text.matchAll(PART)) {
    const size = UNIT_NAMES.find(([names]) => names.test(unit))?.[1];
    if (size === undefined || size >= sizeBefore) return undefined;
    total += Math.round(Number(count) * size);
    read += part.length;
    sizeBefore = size;
  }
  return read > 0 && read === text.length && Number.isSafeInteger(total) ? total : undefined;
}

/** Milliseconds in a duration that has already been validated. */
export function durationMs(text: string): number {
  const milliseconds = parseDuration(text);
  if (milliseconds === undefined) throw new RangeError(`Not a duration: ${JSON.stringify(text)}`);
  return milliseconds;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds === 0) return '0s';
  const [unit, size] = [...UNITS].find(([, candidate]) => milliseconds % candidate === 0) ?? ['ms', 1];
  return `${milliseconds / size}${unit}`;
}

const EXPECTED = 'must be a duration such as "500ms", "30s", "5m", "1h30m" or "3d"';
const TOO_VAGUE = 'cannot be in months or years, whose length varies. Give days, or "m" for minutes';

/** Why `parseDuration` does not read a text. */
export function durationFault(text: string): string {
  return /^(P[\d.]+[YM].*|[\d.]+ ?(M|mo|months?|y|yrs?|years?))$/.test(text.trim()) ? TOO_VAGUE : EXPECTED;
}

/** A duration within inclusive bounds. It stays text, and is shown as it was given if that is a number and a short unit. */
export function durationSchema(min: string, max: string): z.ZodString {
  return z
    .string({ error: EXPECTED })
    .trim()
    .overwrite((text) => {
      const milliseconds = parseDuration(text);
      return milliseconds === undefined || PLAIN.test(text) ? text : formatDuration(milliseconds);
    })
    .superRefine((text, context) => {
      const milliseconds = parseDuration(text);
      if (milliseconds === undefined) context.addIssue(durationFault(text));
      else if (milliseconds < durationMs(min)) context.addIssue(`must be at least ${min}`);
      else if (milliseconds > durationMs(max)) context.addIssue(`must be at most ${max}`);
    })
    .meta({ description: `A duration from ${min} to ${max}.` });
}
