export * from './output-validation.js';
export * from './validation.module.js';
export { judge } from './json-check.js';
