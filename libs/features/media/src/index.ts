export * from './away-videos.js';
export * from './media-calls.js';
export * from './media-inputs.js';
export * from './media.module.js';
export { asBase64 } from './base64.js';
