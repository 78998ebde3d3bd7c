import { ApiError } from '../api/client.js';
import { showErrorToast } from '../api/queries.js';
import { asSentence } from '../text/reasons.js';

interface Form {
  getValues: () => object;
  setErrors: (errors: Record<string, string>) => void;
}

/**
 * Puts the API's complaints at the fields that they name. A form's values are shaped like the request, so the field is
 * the longest part of the path that the form has. What fits no field is announced.
 */
export function showAtFields(form: Form, error: Error, aliases: Record<string, string> = {}): void {
  const faults = error instanceof ApiError ? error.errors : [];
  const errors: Record<string, string> = {};
  let unplaced = faults.length === 0;
  for (const { path, message } of faults) {
    const found = fieldAt(form.getValues(), (aliases[path] ?? path).split(/[.[\]]+/).filter(Boolean));
    if (found) errors[found.field] = [errors[found.field], asSentence(found.within + message)].join(' ').trim();
    else unplaced = true;
  }
  form.setErrors(errors);
  if (unplaced) showErrorToast(error);
  revealFirstError();
}

function fieldAt(values: unknown, path: string[]): { field: string; within: string } | undefined {
  let depth = 0;
  let value = values;
  for (; typeof value === 'object' && value !== null && !Array.isArray(value); depth++) {
    value = (value as Record<string, unknown>)[path[depth] ?? ''];
  }
  if (value === undefined) return undefined;
  const rest = path.slice(depth).join('.');
  const item: unknown = Array.isArray(value) ? value[Number(rest)] : undefined;
  const within = typeof item === 'string' ? item : rest;
  return { field: path.slice(0, depth).join('.'), within: within && `“${within}” ` };
}

/** Unfolds the sections that hold an error, once it is drawn, and moves to the first. */
export function revealFirstError(): void {
  setTimeout(() => {
    const invalid = [...document.querySelectorAll<HTMLElement>('[aria-invalid="true"]')];
    for (const fold of document.querySelectorAll('details:has([aria-invalid="true"])')) fold.setAttribute('open', '');
    invalid[0]?.focus({ preventScroll: true });
    invalid[0]?.scrollIntoView({ block: 'center' });
  }, 50);
}
