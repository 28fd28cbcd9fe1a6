export * from './database.js';
export * from './errors.js';
export type * as Rows from './generated/browser.js';
export * from './group-commit.js';
export * from './ids.js';
export * from './migrations.js';
export * from './statement.js';
export * from './transaction.js';
export * from './turns.js';
