// What the server gives a new endpoint, worked out here so that the form can show it before anything is saved.
import type { Format, RetryLadder, SubscriptionPolicy } from '../api/types.js';
import { durationMs } from '../text/quantities.js';
import { type FormatChoice, valuesOf } from './values.js';

export function defaultFormatOf({ defaults, formats }: SubscriptionPolicy): string {
  const name = defaults?.format ?? 'standard';
  return formats && !formats.includes(name) ? (formats[0] ?? name) : name;
}

/** The format, with the policy's defaults over its own, and those brought within the policy's limits. */
export function underPolicy(format: Format, policy: SubscriptionPolicy, ladders: RetryLadder[]): FormatChoice {
  const { defaults, limits = {} } = policy;
  const retry = { schedule: 'standard', ...format.defaults.retry, ...defaults?.retry };
  const breaker = { ...format.defaults.breaker, ...defaults?.breaker };
  const start = { ...format.defaults, ...defaults, format: defaultFormatOf(policy), retry, breaker };
  const usual = valuesOf(start);

  if (limits.timeout && durationMs(usual.timeout) > durationMs(limits.timeout)) start.timeout = limits.timeout;
  if (limits.maxConcurrency) start.maxConcurrency = Math.min(Number(usual.maxConcurrency), limits.maxConcurrency);
  const { schedule } = retry;
  const delays =
    typeof schedule === 'string' ? (ladders.find(({ name }) => name === schedule)?.delays ?? []) : schedule;
  const { maxAttempts = Infinity, minRetryDelay = '0s' } = limits;
  if ((retry.maxAttempts ?? delays.length + 1) > maxAttempts) retry.maxAttempts = maxAttempts;
  if (delays.some((delay) => isShorter(delay, minRetryDelay))) {
    retry.schedule = delays.map((delay) => (isShorter(delay, minRetryDelay) ? minRetryDelay : delay));
  }
  return { ...format, defaults: start };
}

export const isShorter = (duration: string, than: string): boolean => durationMs(duration) < durationMs(than);
