export * from './admission.js';
export * from './budgets.js';
export * from './budgets.module.js';
export { Ledger, type HoldRequest, type LedgerEntry } from './ledger.js';
export { Standings } from './standings.js';
export * from './verification.js';
