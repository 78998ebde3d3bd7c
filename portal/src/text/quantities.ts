import { parseDuration } from '../../../src/core/time/duration.js';

const UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['m', 60_000],
  ['s', 1000],
  ['ms', 1],
] as const;

export const NO_VALUE = '–';

export const formatCount = (value: number): string => value.toLocaleString('en');

export const plural = (value: number, one: string, many = `${one}s`): string =>
  `${formatCount(value)} ${value === 1 ? one : many}`;

/** Rounded down, so that only a clean record reads 100%. */
export const formatPercent = (rate: number | null): string =>
  rate === null ? NO_VALUE : `${Math.floor(rate * 1000 + 1e-9) / 10}%`;

export function formatLatency(ms: number | null): string {
  if (ms === null) return NO_VALUE;
  return ms < 1000 ? `${Math.round(ms)} ms` : `${Number((ms / 1000).toFixed(1))} s`;
}

export const formatBytes = (bytes: number): string =>
  bytes < 1024 ? `${bytes} B` : `${(bytes / 1024).toFixed(1)} KiB`;

export const backlogCount = (backlog: { count: number; estimated: boolean }): string =>
  `${backlog.estimated ? '~' : ''}${formatCount(backlog.count)}`;

/** A length of time in its largest units, such as `2h 35m`. */
export function formatTimeSpan(ms: number, units = 2): string {
  const largest = UNITS.findIndex(([, length]) => ms >= length);
  const parts: string[] = [];
  let rest = ms;
  for (const [unit, length] of largest === -1 ? [] : UNITS.slice(largest, largest + units)) {
    if (rest >= length && (unit !== 'ms' || parts.length === 0)) parts.push(`${Math.floor(rest / length)}${unit}`);
    rest %= length;
  }
  return parts.join(' ') || '0s';
}

/** NaN for a text that is not one of the API's durations. */
export const durationMs = (text: string): number => parseDuration(text) ?? NaN;

/** The time that is a duration before now, as the API takes it. */
export const formatTimeAgo = (duration: string): string => new Date(Date.now() - durationMs(duration)).toISOString();
