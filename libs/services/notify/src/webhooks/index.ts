export * from './deliveries.js';
export * from './dispatcher.js';
export { Receivers } from './receivers.js';
export { Outbox, type WebhookEvent } from './outbox.js';
export * from './webhooks.module.js';
