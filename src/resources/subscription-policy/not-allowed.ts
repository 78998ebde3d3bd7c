import { type FieldError, Problem } from '../../core/problems/problem.js';
import { type EditableField, wordsFor } from './field-words.js';

/** Customers read this, so it names each field as their form does. `errors` has the paths, for programs. */
export function notAllowed(errors: FieldError[]): Problem {
  const sentences = errors.map(({ path, message }) => `${wordsFor(path.split('.')[0] as EditableField)} ${message}.`);
  return new Problem(422, 'not_allowed', sentences.join(' '), { errors });
}

export function tooManyEndpoints(limit: number): Problem {
  const most = `${limit.toLocaleString('en')} endpoint${limit === 1 ? '' : 's'}`;
  const detail =
    limit === 0
      ? 'Endpoints cannot be added here.'
      : `You can have at most ${most}, archived ones included. Delete one to add another.`;
  return new Problem(422, 'not_allowed', detail);
}
