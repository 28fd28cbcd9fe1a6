export * from './deliveries.js';
export * from './dispatcher.js';
export { EventErasure } from './event-erasure.js';
export { EventLog } from './event-log.js';
export { Receivers } from './receivers.js';
export { EVENTS_CHANNEL, Outbox, type WebhookEvent } from './outbox.js';
export * from './webhooks.module.js';
export {
  AddressRefusedError,
  type GuardSettings,
  literalAddress,
  resolveByDns,
  serviceAddressRule,
  webhookConnector,
} from './address-guard.js';
export { nextGapMs } from './schedule.js';
export { retryAfterMsOf, signedHeaders } from './sender.js';
