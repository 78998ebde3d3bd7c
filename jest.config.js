/** These start, stop or kill many processes, or wait for timers and background jobs. `npm run test:processes` runs them. */
export const PROCESS_TESTS = [
  'cli/',
  'cluster/',
  'scripts/',
  'examples/',
  'infrastructure/database/management-pool',
  'infrastructure/embedded-postgres/',
  'infrastructure/queue/background-jobs',
  'operations/notifications/notifications',
  'operations/erasure/',
  'operations/recovery/',
  'operations/retention/',
  'pipeline/fairness',
  'pipeline/lanes/flow',
  'pipeline/lanes/stranded-deliveries',
  'pipeline/sending/batches',
  'pipeline/sending/ladders',
].map((start) => `<rootDir>/test/${start}`);

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // These have commands of their own.
  testPathIgnorePatterns: ['<rootDir>/test/(faults|browser|packaging|bench|redis|clients)/', ...PROCESS_TESTS],
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '^.+\\.ts$': '@swc/jest' },
  testTimeout: 60_000,
  // Most of a test's time is spent waiting for a server, so more workers than cores pays.
  maxWorkers: 3,
  // Even with nothing left open, a worker on a busy machine can take longer to end than the 0.5 s that jest allows.
  workerGracefulExitTimeout: 3000,
};
