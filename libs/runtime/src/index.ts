export * from './health.js';
export * from './listening.js';
export * from './routine.js';
export * from './runtime.js';
export * from './secret-box.js';
export * from './snapshot.js';
export * from './waiting.js';
