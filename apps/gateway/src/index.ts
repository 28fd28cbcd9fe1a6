export * from './description.js';
export * from './gateway.js';
