export { Bus } from './bus.js';
export * from './queue-backend.js';
export * from './queue.module.js';
export * from './ticket-queues.js';
