export * from './batch-objects.js';
export * from './batch-service.js';
export * from './blame.js';
export * from './key-ring.js';
export type * from './outcome.js';
export * from './upstream-client.js';
export * from './upstream-keys.js';
export * from './upstream.module.js';
export * from './key-sign-in.js';
