export * from './prompts.js';
export * from './prompts.module.js';
export * from './templates.js';
export * from './upload-redaction.js';
export * from './documents/documents.js';
