import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: '../..',
  roots: ['<rootDir>/test/clients'],
  testPathIgnorePatterns: [],
  // A test may have to download and compile its client first.
  testTimeout: 600_000,
  verbose: true,
};
