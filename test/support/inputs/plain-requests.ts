import { MODEL } from '../client.js';

const messages = [{ role: 'user', content: 'Hello' }];

/** The least that each endpoint takes. */
export const PLAIN_REQUESTS = {
  '/chat/completions': { model: MODEL, messages },
  '/responses': { model: 'openai/gpt-5.5', input: 'Hello' },
  '/messages': { model: 'anthropic/claude-sonnet-4.5', max_tokens: 4000, messages },
  '/embeddings': { model: 'openai/text-embedding-3-small', input: 'Hello' },
  '/rerank': { model: 'cohere/rerank-v3.5', query: 'Hello', documents: ['Hello', 'Goodbye'] },
};
