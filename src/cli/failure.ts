import { ApiError, ConnectionError, HooklaneError } from '../../sdk/src/errors.js';
import { Problem } from '../core/problems/problem.js';
import { StartUpError } from '../core/problems/start-up-error.js';

/** A command cannot go on. The message names the cause and the cure. */
export class CommandError extends Error {}

/** What to tell the user, or undefined for a bug, which deserves its stack trace. */
export function userMessageFor(error: unknown): string | undefined {
  if (error instanceof ConnectionError) {
    return `${error.message} "hooklane serve" starts it; --server or HOOKLANE_URL names another.`;
  }
  if (error instanceof ApiError && error.status === 401) {
    return `${error.message} The key comes from --api-key, HOOKLANE_API_KEY or the data directory.`;
  }
  const isExpected = [CommandError, HooklaneError, Problem, StartUpError].some((kind) => error instanceof kind);
  return isExpected ? (error as Error).message : undefined;
}
