import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: '../..',
  roots: ['<rootDir>/test/browser'],
  testPathIgnorePatterns: [],
  // Each file has a server and a browser, which keep a core busy.
  maxWorkers: 2,
};
