export { MailOutbox } from './mail-outbox.js';
export * from './mail-sender.js';
export { isBadRecipient, tryAddresses } from './mail-server.js';
export * from './mail.module.js';
