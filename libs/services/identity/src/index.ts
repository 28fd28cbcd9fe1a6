export * from './admin-keys.js';
export * from './api-keys.js';
export * from './directory.js';
export * from './identity.module.js';
export * from './policies.js';
export * from './secrets.js';
export * from './key-holders.js';
export * from './token-keys.js';
export { departmentView } from './views.js';
