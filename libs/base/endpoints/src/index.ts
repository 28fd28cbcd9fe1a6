import type { Endpoint } from '@sluice/contracts';
import type { Adapter } from './adapter.js';
import { chat } from './chat.js';
import { embeddings } from './embeddings.js';
import { images } from './media/images.js';
import { speech } from './media/speech.js';
import { transcription } from './media/transcription.js';
import { videos } from './media/videos.js';
import { messages } from './messages.js';
import { rerank } from './rerank.js';
import { responses } from './responses.js';

export type * from './adapter.js';
export { type Dialect, errorBodyIn, messagesErrorBody } from './error-bodies.js';

export const ADAPTERS: Record<Endpoint, Adapter> = {
  '/v1/chat/completions': chat,
  '/v1/embeddings': embeddings,
  '/v1/responses': responses,
  '/v1/messages': messages,
  '/v1/rerank': rerank,
  '/v1/audio/speech': speech,
  '/v1/audio/transcriptions': transcription,
  '/v1/images/generations': images,
  '/v1/videos': videos,
};
export { DONE } from './events.js';
export { namedEvent } from './events.js';
export { plainEvent } from './events.js';
export { transcriptAs } from './media/transcription.js';
export { BLANK_RESPONSE } from './response-writer.js';
export { responseError } from './error-bodies.js';
export { LAST_EVENTS } from './response-writer.js';
export * from './file-parts.js';
