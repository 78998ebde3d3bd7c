import base from '../jest.config.js';

export default {
  ...base,
  rootDir: '..',
  roots: ['cli', 'cluster', 'operations'].map((folder) => `<rootDir>/test/${folder}`),
  testPathIgnorePatterns: [],
};
