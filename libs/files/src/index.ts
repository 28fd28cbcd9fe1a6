export * from './file-reaper.js';
export * from './files.js';
export * from './files.module.js';
