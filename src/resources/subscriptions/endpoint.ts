import type { BreakerPolicy } from '../../core/breaker/policy.js';
import type { BatchEncoding } from '../../core/formats/delivery-options.js';
import type { RenderOptions } from '../../core/formats/message.js';
import type { SuccessCodes } from '../../core/formats/success-codes.js';
import type { RetryPolicy } from '../../core/retry/policy.js';
import type { EndpointAuth, TlsOptions } from '../../infrastructure/egress/request.js';
import type { SubscriptionStatus } from './subscription.entity.js';

/** A subscription made ready for sending: defaults applied, secrets opened, and times in milliseconds. */
export interface Endpoint {
  id: string;
  tenantId: string;
  name: string | null;
  status: SubscriptionStatus;
  statusChangedAt: number;
  outageStartedAt: number | null;
  restartedAt: number;
  url: string;
  method: string;
  /** The subscription's own headers, named in lower case. */
  headers: Record<string, string>;
  auth?: EndpointAuth;
  tls?: TlsOptions;
  timeoutMs: number;
  successCodes: SuccessCodes;
  render: RenderOptions;
  transform: string | null;
  batch: { maxEvents: number; maxBytes: number; maxWaitMs: number; encoding: BatchEncoding } | null;
  retry: RetryPolicy;
  catchUp: boolean;
  rateLimit: { requests: number; perMs: number } | null;
  maxConcurrency: number;
  ordered: boolean;
  breaker: BreakerPolicy;
}
