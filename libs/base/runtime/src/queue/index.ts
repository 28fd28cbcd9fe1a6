export { Bus } from './bus.js';
export { POOLER_NEEDS_REDIS } from './postgres-queue.js';
export * from './queue-backend.js';
export * from './queue.module.js';
export { RedisBus } from './redis-bus.js';
export { redisOptions } from './redis-options.js';
export * from './ticket-queues.js';
export * from './redis-rights.js';
