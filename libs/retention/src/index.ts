export * from './delivered-content.js';
export * from './expiry.js';
export * from './retention.module.js';
export * from './user-erasures.js';
