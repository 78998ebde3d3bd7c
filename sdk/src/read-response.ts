import type { Problem } from './api.generated.js';
import { ApiError } from './errors.js';
import { membersOf, partsOf } from './json-text.js';
import { RawJson } from './raw-json.js';

/** Where an answer holds a user's own JSON. The shape of an array is that of its items. */
export type RawShape = 'raw' | 'raw-or-null' | { readonly [member: string]: RawShape };

/** Parses an answer, and keeps the members that `shape` names as `RawJson`. */
export function readJson(text: string, shape: RawShape | undefined): unknown {
  const value: unknown = JSON.parse(text);
  return shape ? withRawMembers(value, text, shape) : value;
}

function withRawMembers(value: unknown, text: string, shape: RawShape): unknown {
  if (typeof shape === 'string') return value === null && shape === 'raw-or-null' ? null : new RawJson(text);
  if (Array.isArray(value)) return partsOf(text).map((item, index) => withRawMembers(value[index], item, shape));
  const object = value as Record<string, unknown>;
  const members = membersOf(text);
  for (const [name, inner] of Object.entries(shape)) {
    const member = members.get(name);
    if (member !== undefined) object[name] = withRawMembers(object[name], member, inner);
  }
  return object;
}

export function apiErrorOf(response: Response, text: string): ApiError {
  try {
    const problem = JSON.parse(text) as Problem;
    if (typeof problem.code === 'string' && typeof problem.detail === 'string') {
      return new ApiError({ ...problem, status: response.status }, retryAfterOf(response));
    }
  } catch {
    // A proxy's error page, for one.
  }
  return unexpectedResponse(response);
}

export function unexpectedResponse(response: Response): ApiError {
  const { status, url } = response;
  const detail = `${url} answered ${status}, but not as Hooklane does. Check the URL, and any proxy on the way.`;
  return new ApiError({ status, code: 'unexpected_response', detail }, retryAfterOf(response));
}

function retryAfterOf({ headers }: Response): number | undefined {
  const header = headers.get('retry-after') ?? '';
  if (/^\d+$/.test(header)) return Number(header) * 1000;
  const time = header.endsWith('GMT') ? Date.parse(header) : NaN;
  return Number.isNaN(time) ? undefined : Math.max(0, time - Date.now());
}
