export * from './output-validation.js';
