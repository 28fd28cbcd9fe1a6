export * from './background-stream.js';
export * from './response-events.js';
export { echoOf } from './response-history.js';
export * from './responses.module.js';
export { asResponse, StoredResponses } from './stored-responses.js';
export { responseText } from './response-view.js';
export { inputItemsPage } from './response-view.js';
export type { StoredResponse } from './response-view.js';
