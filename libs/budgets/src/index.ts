export * from './admission.js';
export * from './budget-alerts.js';
export { Budgets } from './budgets.js';
export * from './budgets.module.js';
export { Ledger, type HoldRequest, type LedgerEntry } from './ledger.js';
export { Standings } from './standings.js';
export * from './verification.js';
