export * from './answer-cache.js';
export * from './cache-key.js';
export * from './cache.module.js';
