import type { Problem } from './api.generated.js';

/** The base of every failure that the SDK reports. A mistake in an argument is a `TypeError` instead. */
export class HooklaneError extends Error {
  override name = 'HooklaneError';
}

/** The server answered with an error. The message names the cause and the cure. */
export class ApiError extends HooklaneError {
  override name = 'ApiError';
  readonly status: number;
  /** Stable, such as `validation_failed`. It is `unexpected_response` when the answer is not Hooklane's. */
  readonly code: string;
  readonly errors: Problem['errors'];
  readonly requestId: string | undefined;
  /** The wait that the server asked for. */
  readonly retryAfterMs: number | undefined;
  /** For an expired portal link: where its holder gets a new one. */
  readonly returnUrl: string | undefined;

  constructor(problem: Pick<Problem, 'status' | 'code' | 'detail'> & Partial<Problem>, retryAfterMs?: number) {
    super(problem.detail);
    this.status = problem.status;
    this.code = problem.code;
    this.errors = problem.errors ?? [];
    this.requestId = problem.requestId;
    this.retryAfterMs = retryAfterMs;
    this.returnUrl = problem.returnUrl;
  }
}

/** No whole answer came. The call may or may not have taken effect. */
export class ConnectionError extends HooklaneError {
  override name = 'ConnectionError';
}

/** No whole answer came in time. */
export class TimeoutError extends ConnectionError {
  override name = 'TimeoutError';
}

/** A request is not a delivery signed with one of the given secrets. */
export class VerificationError extends HooklaneError {
  override name = 'VerificationError';
}
