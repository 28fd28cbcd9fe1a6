export * from './batch-driver.js';
export * from './batch-erasure.js';
export * from './batch-queries.js';
export * from './batch-results.js';
export * from './batches.js';
export * from './batches.module.js';
export * from './file-check.js';
