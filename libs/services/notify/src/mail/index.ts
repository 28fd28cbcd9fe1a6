export { MailOutbox } from './mail-outbox.js';
export * from './mail-sender.js';
export { mailServer } from './mail-server.js';
export * from './mail.module.js';
