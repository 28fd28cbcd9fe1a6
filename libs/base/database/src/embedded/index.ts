export * from './data-folder.js';
export * from './embedded-postgres.js';
export { freePort } from './processes.js';
