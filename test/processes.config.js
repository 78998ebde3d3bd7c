import base from '../jest.config.js';

export default {
  ...base,
  rootDir: '..',
  roots: ['cli', 'cluster'].map((folder) => `<rootDir>/test/${folder}`),
  testPathIgnorePatterns: [],
};
