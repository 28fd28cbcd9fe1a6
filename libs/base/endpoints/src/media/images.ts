import { asArray } from '@sluice/contracts';
import type { Adapter } from '../adapter.js';

const QUALITIES: Record<string, string | undefined> = { standard: 'medium', hd: 'high' };

export const images: Adapter = {
  operation: 'image_generation',
  takesUser: false,
  bounds: ({ prompt, input_references: references }) => ({
    messages: [{ role: 'user', content: [{ type: 'text', text: prompt }, ...asArray(references)] }],
  }),
  // Tokens alone do not say what an image cost.
  tokensIn: (usage) => (usage.cost == null ? {} : { prompt: usage.prompt_tokens, completion: usage.completion_tokens }),
  errorIn: (answer) => answer.error,
  isEmpty: (answer) => asArray(answer.data).length === 0,
  media: {
    kind: 'image',
    path: '/images',
    preferences: ['only', 'order', 'ignore', 'sort', 'allow_fallbacks'],
    translate: ({ quality, size }) => ({
      quality: QUALITIES[String(quality)] ?? quality ?? undefined,
      size: size === 'auto' ? undefined : (size ?? undefined),
      response_format: undefined,
      partial_images: undefined,
    }),
  },
};
