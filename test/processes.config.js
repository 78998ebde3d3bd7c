import base, { PROCESS_TESTS } from '../jest.config.js';

export default {
  ...base,
  rootDir: '..',
  testMatch: PROCESS_TESTS.map((start) => (start.endsWith('/') ? `${start}**/*.test.ts` : `${start}.test.ts`)),
  testPathIgnorePatterns: [],
};
