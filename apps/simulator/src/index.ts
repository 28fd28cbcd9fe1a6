export type { BilledCall } from './bill.js';
export type { Fault } from './faults.js';
export { imageOf, speechOf, videoOf } from './media/samples.js';
export * from './simulator.js';
