import type { BatchOptions } from '../../core/formats/delivery-options.js';
import type { Format } from '../../core/formats/format.js';
import type { SuccessCodes } from '../../core/formats/success-codes.js';
import { retryPolicy } from '../../core/retry/policy.js';
import type { SubscriptionSettings } from './subscription.entity.js';

/** The settings for which a format may supply defaults, with every gap filled. */
export interface EffectiveOptions {
  reserialize: boolean;
  batch: BatchOptions | null;
  retry: { schedule: string | string[]; maxAttempts?: number; jitter: number; catchUp: boolean };
  timeout: string;
  successCodes: SuccessCodes;
  maxPayloadBytes: number | null;
  challenge: boolean;
  breaker: {
    failureRate: number;
    window: string;
    minAttempts: number;
    failAfter: string;
    failOnExhaustion: boolean;
    failOnGone: boolean;
  };
}

// The defaults of the public contract, for what neither the subscription nor its format says.
const DEFAULTS: EffectiveOptions = {
  reserialize: false,
  batch: null,
  retry: { schedule: 'standard', jitter: retryPolicy(null).jitter, catchUp: true },
  timeout: '30s',
  successCodes: '2xx',
  maxPayloadBytes: null,
  challenge: false,
  breaker: {
    failureRate: 0.95,
    window: '15m',
    minAttempts: 5,
    failAfter: '72h',
    failOnExhaustion: false,
    failOnGone: true,
  },
};

export function effectiveOptions(own: SubscriptionSettings, { defaults }: Format): EffectiveOptions {
  const fallback = { ...DEFAULTS, ...defaults };
  return {
    reserialize: own.reserialize ?? fallback.reserialize,
    // For these two, null is a choice: none, whatever the format says.
    batch: own.batch === undefined ? fallback.batch : own.batch,
    maxPayloadBytes: own.maxPayloadBytes === undefined ? fallback.maxPayloadBytes : own.maxPayloadBytes,
    retry: { ...DEFAULTS.retry, ...defaults.retry, ...own.retry },
    timeout: own.timeout ?? fallback.timeout,
    successCodes: own.successCodes ?? fallback.successCodes,
    challenge: own.challenge ?? fallback.challenge,
    breaker: { ...DEFAULTS.breaker, ...defaults.breaker, ...own.breaker },
  };
}
