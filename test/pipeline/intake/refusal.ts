import { Problem } from '../../../src/core/problems/problem.js';

/** The problem that `read` throws. Anything else, a success included, fails the test. */
export function refusalOf(read: () => unknown) {
  try {
    read();
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
  throw new Error('The input was accepted');
}
