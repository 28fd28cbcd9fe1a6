export type { BilledCall } from './bill.js';
export type { Fault } from './faults.js';
export * from './simulator.js';
