import config from './jest.config.js';

export default {
  ...config,
  roots: ['<rootDir>/test/field'],
  testPathIgnorePatterns: [],
  testSequencer: '<rootDir>/test/field/support/slow-first.js',
};
