export * from './file-reaper.js';
export * from './files.js';
export * from './files.module.js';
export * from './job-files.js';
export { FileGoneError } from './stores/byte-store.js';
export { ObjectStore } from './stores/object-store.js';
export { AudioLengths } from './audio-lengths.js';
export * from './storage.js';
export { DocumentUploads } from './documents/document-uploads.js';
