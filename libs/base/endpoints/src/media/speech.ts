import { asObject } from '@sluice/contracts';
import type { Adapter } from '../adapter.js';

export const speech: Adapter = {
  operation: 'speech',
  takesUser: false,
  bounds: ({ input }) => ({ messages: [{ role: 'user', content: input }] }),
  tokensIn: () => ({}),
  errorIn: (answer) => answer.error,
  // Speech is bytes, so JSON in its place is none.
  isEmpty: () => true,
  media: {
    kind: 'speech',
    path: '/audio/speech',
    preferences: [],
    translate({ response_format: format, instructions, provider }) {
      const options = asObject(provider?.options);
      const openai = { instructions, ...asObject(options.openai) };
      return {
        // OpenRouter makes no WAV, which is only PCM with a header.
        response_format: format === 'wav' ? 'pcm' : (format ?? 'mp3'),
        stream_format: undefined,
        ...(instructions != null && {
          instructions: undefined,
          provider: { ...provider, options: { ...options, openai } },
        }),
      };
    },
  },
};
