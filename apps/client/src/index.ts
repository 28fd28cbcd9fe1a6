export { SluiceError, WebhookError } from './errors.js';
export { type FollowOptions, Sluice } from './sluice.js';
export type { ClientOptions, RequestOptions } from './transport.js';
export type { ChatAnswer, Input, Job, Output, Schemas, SluiceEvent } from './types.js';
export { verifyWebhook } from './webhooks.js';
