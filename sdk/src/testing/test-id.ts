import { randomId } from '../random-id.js';

/** Random, with the form of the server's ids. */
export const testId = (prefix: 'evt' | 'bat' | 'sub'): string => `${prefix}_${randomId().slice(0, 26)}`;
