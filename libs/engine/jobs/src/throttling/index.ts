export * from './call-target.js';
export * from './feedback.js';
export * from './meter.js';
export * from './meters.js';
export * from './outages.js';
export * from './pauses.js';
export * from './rate-limits.js';
export * from './throttling.module.js';
