// A limit applies to the value in effect, whether that comes from the subscription, its format or a named ladder.
import type { Format } from '../../core/formats/format.js';
import type { FieldError } from '../../core/problems/problem.js';
import { retryPolicy, type RetrySettings } from '../../core/retry/policy.js';
import { durationMs, formatDuration } from '../../core/time/duration.js';
import { effectiveOptions } from '../subscriptions/effective-options.js';
import type { SubscriptionSettings } from '../subscriptions/subscription.entity.js';
import type { SubscriptionChange } from '../subscriptions/subscriptions.schemas.js';
import type { PolicyLimits } from './subscription-policy.schemas.js';

export interface SettingsInFormat {
  settings: SubscriptionSettings;
  format: Format;
}

/** What is past a limit, leaving out any value that `before` already had. */
export function* limitFaults(
  limits: PolicyLimits,
  next: SettingsInFormat,
  before?: SettingsInFormat,
): Generator<FieldError, void> {
  const [now, old] = [limitedValues(next), before && limitedValues(before)];
  const exceeds = (value: 'maxConcurrency' | 'timeoutMs' | 'attempts', limit: number): boolean =>
    now[value] > limit && now[value] !== old?.[value];
  const { maxConcurrency, timeout, maxAttempts, minRetryDelay } = limits;

  if (maxConcurrency && exceeds('maxConcurrency', maxConcurrency)) {
    yield { path: 'maxConcurrency', message: `must be at most ${maxConcurrency}` };
  }
  if (timeout && exceeds('timeoutMs', durationMs(timeout))) {
    yield { path: 'timeout', message: `must be at most ${timeout}` };
  }
  if (minRetryDelay && now.delays.some((ms, index) => ms < durationMs(minRetryDelay) && ms !== old?.delays[index])) {
    yield { path: 'retry.schedule', message: `must wait at least ${minRetryDelay} before each retry` };
  }
  if (maxAttempts && exceeds('attempts', maxAttempts)) {
    yield {
      path: 'retry.maxAttempts',
      message: `must make at most ${maxAttempts} attempt${maxAttempts > 1 ? 's' : ''}`,
    };
  }
}

/** Brings within the limits what nobody chose, such as a format's timeout. What `chosen` gives stays as it is. */
export function withinLimits(
  limits: PolicyLimits,
  next: SettingsInFormat,
  chosen: SubscriptionChange,
  before?: SettingsInFormat,
): SubscriptionSettings {
  const faulty = new Set(Array.from(limitFaults(limits, next, before), ({ path }) => path));
  const settings = { ...next.settings };
  const changeRetry = (members: RetrySettings): void => void (settings.retry = { ...settings.retry, ...members });
  const { maxConcurrency = settings.maxConcurrency, timeout, maxAttempts, minRetryDelay = '0s' } = limits;

  if (faulty.has('maxConcurrency') && !chosen.maxConcurrency) settings.maxConcurrency = maxConcurrency;
  if (faulty.has('timeout') && !chosen.timeout) settings.timeout = timeout;
  if (chosen.retry?.schedule !== undefined) return settings;
  if (faulty.has('retry.maxAttempts') && !chosen.retry?.maxAttempts) changeRetry({ maxAttempts });
  if (faulty.has('retry.schedule')) {
    const { delays } = retryPolicy({ schedule: effectiveOptions(settings, next.format).retry.schedule });
    changeRetry({ schedule: delays.map((ms) => formatDuration(Math.max(ms, durationMs(minRetryDelay)))) });
  }
  return settings;
}

interface LimitedValues {
  maxConcurrency: number;
  timeoutMs: number;
  attempts: number;
  delays: number[];
}

function limitedValues({ settings, format }: SettingsInFormat): LimitedValues {
  const { timeout, retry } = effectiveOptions(settings, format);
  const { delays } = retryPolicy(retry);
  return {
    maxConcurrency: settings.maxConcurrency,
    timeoutMs: durationMs(timeout),
    attempts: delays.length + 1,
    delays,
  };
}
