import { asObject, isText, type JsonObject } from '@sluice/contracts';
import type { Adapter } from '../adapter.js';
import { textIn } from '../events.js';

/** OpenRouter refuses these formats, so each is made from the JSON that says as much. */
const MADE_FROM: Record<string, string | undefined> = { text: 'json', srt: 'verbose_json', vtt: 'verbose_json' };

export const transcription: Adapter = {
  operation: 'transcription',
  takesUser: false,
  bounds: () => ({ messages: [] }),
  tokensIn: (usage) => (usage.cost == null ? {} : { prompt: usage.input_tokens, completion: usage.output_tokens }),
  errorIn: (answer) => answer.error,
  isEmpty: (answer) => !isText(answer.text),
  media: {
    kind: 'transcription',
    path: '/audio/transcriptions',
    preferences: ['only', 'ignore', 'allow_fallbacks', 'data_collection'],
    translate: ({ response_format: format }) => ({
      response_format: MADE_FROM[String(format)] ?? format ?? undefined,
      prompt: undefined,
    }),
  },
};

function timeOf(seconds: unknown, mark: string): string {
  return new Date(Math.round((Number(seconds) || 0) * 1000)).toISOString().slice(11, 23).replace('.', mark);
}

/** Undefined for a format that is JSON. */
export function transcriptAs(format: unknown, answer: JsonObject): string | undefined {
  if (format === 'text') return `${textIn(answer.text)}\n`;
  if (format !== 'srt' && format !== 'vtt') return undefined;
  const whole = { start: 0, end: answer.duration ?? asObject(answer.usage).seconds, text: answer.text };
  const mark = format === 'srt' ? ',' : '.';
  const cues = (Array.isArray(answer.segments) ? answer.segments.map(asObject) : [whole]).map(
    ({ start, end, text }, index) => {
      const words = textIn(text)
        .trim()
        .replace(/\n\s*\n/g, '\n');
      return `${format === 'srt' ? `${index + 1}\n` : ''}${timeOf(start, mark)} --> ${timeOf(end, mark)}\n${words}\n\n`;
    },
  );
  return (format === 'vtt' ? 'WEBVTT\n\n' : '') + cues.join('');
}
