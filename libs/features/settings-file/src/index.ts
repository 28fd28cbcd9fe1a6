export * from './settings-file.js';
export * from './settings-file.module.js';
