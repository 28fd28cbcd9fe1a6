export type { BilledCall } from './bill.js';
export type { Fault } from './faults.js';
export type { SimulatorSettings } from './settings.js';
export * from './simulator.js';
