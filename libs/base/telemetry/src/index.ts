export { collectorOf } from './exporters.js';
export * from './log.js';
export * from './metrics.js';
export * from './telemetry.js';
export * from './tracing.js';
