export { AwayLines } from './away-lines.js';
export * from './departures.js';
export * from './economy-driver.js';
export * from './economy.module.js';
