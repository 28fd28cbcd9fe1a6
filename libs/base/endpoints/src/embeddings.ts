import { asArray } from '@sluice/contracts';
import type { Adapter } from './adapter.js';

export const embeddings: Adapter = {
  operation: 'embeddings',
  takesUser: true,
  bounds: (request) => ({ messages: asArray(request.input) }),
  tokensIn: (usage) => ({ prompt: usage.prompt_tokens ?? usage.total_tokens }),
  errorIn: (answer) => answer.error,
  isEmpty: (answer) => asArray(answer.data).length === 0,
};
