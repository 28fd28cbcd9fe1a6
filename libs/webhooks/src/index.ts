export * from './deliveries.js';
export * from './dispatcher.js';
export { Endpoints, type WebhookOwner } from './endpoints.js';
export { Outbox, type WebhookEvent } from './outbox.js';
export * from './webhooks.module.js';
