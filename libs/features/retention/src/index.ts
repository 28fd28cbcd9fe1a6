export * from './delivered-content.js';
export * from './end-user-erasures.js';
export * from './expiry.js';
export * from './retention.module.js';
export * from './user-erasures.js';
export * from './job-removals.js';
