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

/** Milliseconds in a text such as `30s` or `1.5h`, or undefined if it is not a duration. */
export function parseDuration(text: string): number | undefined {
  const [, count, unit = ''] = /^(\d{1,15}(?:\.\d{1,9})?) ?(ms|s|m|h|d)$/.exec(text.trim()) ?? [];
  const milliseconds = Math.round(Number(count) * (UNITS.get(unit) ?? NaN));
  return Number.isSafeInteger(milliseconds) ? milliseconds : undefined;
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

const EXPECTED = 'must be a duration such as "500ms", "30s", "5m", "2h" or "3d"';

/** A duration within inclusive bounds. It stays text, so that it is shown as it was given. */
export function durationSchema(min: string, max: string): z.ZodString {
  return z
    .string({ error: EXPECTED })
    .trim()
    .superRefine((text, context) => {
      const milliseconds = parseDuration(text);
      if (milliseconds === undefined) context.addIssue(EXPECTED);
      else if (milliseconds < durationMs(min)) context.addIssue(`must be at least ${min}`);
      else if (milliseconds > durationMs(max)) context.addIssue(`must be at most ${max}`);
    })
    .meta({ description: `A duration from ${min} to ${max}.` });
}
