export interface FieldError {
  /** Where in the input, such as `events[3].labels.region`. */
  path: string;
  message: string;
}

export interface ProblemExtras {
  errors?: FieldError[];
  retryAfterSeconds?: number;
  /** Where the holder of an expired portal link gets a new one. */
  returnUrl?: string;
}

/** A refusal that the caller can act on. The API answers it as RFC 9457 `application/problem+json`. */
export class Problem extends Error {
  readonly errors: FieldError[];
  readonly retryAfterSeconds: number | undefined;
  readonly returnUrl: string | undefined;

  /** `code` is stable and in snake case. `detail` names the cause and the cure. */
  constructor(
    readonly status: number,
    readonly code: string,
    detail: string,
    extras: ProblemExtras = {},
  ) {
    super(detail);
    this.errors = extras.errors ?? [];
    this.retryAfterSeconds = extras.retryAfterSeconds;
    this.returnUrl = extras.returnUrl;
  }
}

// Enough to fix a request in one go, and few enough that the answer to a bad batch stays small.
const MOST_ERRORS_LISTED = 20;

/** Each message continues a sentence that starts with its path: `url` "must start with https://". */
export function invalidFields(errors: FieldError[]): Problem {
  const listed = errors.slice(0, MOST_ERRORS_LISTED);
  const detail = listed.map(({ path, message }) => `${path || 'The body'} ${message}`).join('; ');
  return new Problem(422, 'validation_failed', /[.?]$/.test(detail) ? detail : `${detail}.`, { errors: listed });
}

export function invalidField(path: string, message: string): Problem {
  return invalidFields([{ path, message }]);
}

export function notFound(resource: string, id: string, cure = 'Check the id and the tenant.'): Problem {
  return new Problem(404, 'not_found', `There is no ${resource} ${JSON.stringify(id)}. ${cure}`);
}
