export * from './reconciler.js';
export * from './reconciliation.module.js';
export * from './reconciliations.js';
