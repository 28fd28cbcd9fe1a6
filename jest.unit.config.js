import config from './jest.config.js';

// The tests beside the code need no database and no build.
export default { ...config, roots: ['<rootDir>/apps', '<rootDir>/libs'], globalSetup: undefined };
