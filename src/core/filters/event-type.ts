import { lengthFault, textFault } from '../json/text.js';

// A type travels in a header, and must fit there even when every character is percent-encoded.
export const MAX_TYPE_LENGTH = 256;

/** Why a text cannot be an event type, as the rest of a sentence that starts with its path. */
export function eventTypeFault(type: string): string | undefined {
  if (type === '') return 'must not be empty';
  const fault = lengthFault(type, MAX_TYPE_LENGTH) ?? textFault(type);
  if (fault) return fault;
  if (type.includes('*')) return 'must not contain "*", which is the wildcard in a subscription\'s eventTypes';
  if (type.includes(',')) return "must not contain a comma, which separates a subscription's eventTypes";
  // Patterns are trimmed, so no subscription could name such a type.
  if (type !== type.trim()) return 'must not start or end with a space';
  return undefined;
}

/** Whether Hooklane itself publishes events of this type. */
export function isOperational(type: string): boolean {
  return type.startsWith('hooklane.');
}
