import base from '../../jest.config.js';

export default {
  rootDir: '../..',
  roots: ['<rootDir>/test/packaging'],
  globalSetup: base.globalSetup,
  globalTeardown: base.globalTeardown,
  extensionsToTreatAsEsm: base.extensionsToTreatAsEsm,
  moduleNameMapper: base.moduleNameMapper,
  transform: base.transform,
  // An install from git installs every build tool first, perhaps with an empty cache.
  testTimeout: 600_000,
  maxWorkers: 2,
  verbose: true,
};
