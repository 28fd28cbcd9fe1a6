export * from './outgoing-agent.js';
export { tunnelling } from './tunnel.js';
