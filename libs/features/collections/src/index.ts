export * from './collections.module.js';
export * from './collections.js';
export * from './entries/entries.js';
export * from './entries/entry-writes.js';
export { EmbeddingJobs } from './entries/embedding-jobs.js';
export * from './search/collection-search.js';
export * from './upkeep/collection-driver.js';
export { IndexTable } from './search/index-table.js';
export { termsOf } from './terms.js';
