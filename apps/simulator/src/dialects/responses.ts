import type { Output } from '../outputs.js';
import { costFields, type Dialect, type Ending, type Speaker } from './dialect.js';

export function responsesDialect({ id, model }: Speaker): Dialect {
  const place = { item_id: `item_${id.slice(-12)}`, output_index: 0 };
  let sequence = 0;
  const event = (name: string, rest: object): object => ({
    type: `response.${name}`,
    sequence_number: sequence++,
    ...rest,
  });
  const part = (text: string): object => ({ type: 'output_text', text, annotations: [] });
  const item = ({ toolName: name }: Output, text?: string): object => {
    const own = { id: place.item_id, status: text === undefined ? 'in_progress' : 'completed' };
    if (name !== undefined)
      return { ...own, type: 'function_call', call_id: `call_${id.slice(-12)}`, name, arguments: text ?? '' };
    return { ...own, type: 'message', role: 'assistant', content: text === undefined ? [] : [part(text)] };
  };
  const head = {
    id,
    object: 'response',
    created_at: Math.floor(Date.now() / 1000),
    model,
    error: null,
    incomplete_details: null,
  };

  const whole = (output: Output, { charge, error }: Ending): { status: string } & Record<string, unknown> => {
    const isCutOff = output.finishReason === 'length';
    return {
      ...head,
      status: error ? 'failed' : isCutOff ? 'incomplete' : 'completed',
      error: error
        ? {
            code: error.code === 429 ? 'rate_limit_exceeded' : error.code < 500 ? 'invalid_prompt' : 'server_error',
            message: error.message,
          }
        : null,
      incomplete_details: isCutOff ? { reason: 'max_output_tokens' } : null,
      output: output.pieces.length === 0 ? [] : [item(output, output.pieces.join(''))],
      usage: charge && {
        input_tokens: charge.promptTokens,
        output_tokens: charge.completionTokens,
        total_tokens: charge.promptTokens + charge.completionTokens,
        input_tokens_details: { cached_tokens: 0 },
        output_tokens_details: { reasoning_tokens: 0 },
        ...costFields(charge),
      },
    };
  };
  return {
    whole,
    opening: (output) => [
      event('created', { response: { ...head, status: 'in_progress', output: [] } }),
      event('output_item.added', { output_index: 0, item: item(output) }),
      ...(output.toolName === undefined
        ? [event('content_part.added', { ...place, content_index: 0, part: part('') })]
        : []),
    ],
    piece: ({ toolName }, delta) =>
      toolName === undefined
        ? event('output_text.delta', { ...place, content_index: 0, delta })
        : event('function_call_arguments.delta', { ...place, delta }),
    closing(output, ending) {
      const response = whole(output, ending);
      if (!ending.charge) return [event(response.status, { response })];
      const text = output.pieces.join('');
      return [
        ...(output.toolName === undefined
          ? [
              event('output_text.done', { ...place, content_index: 0, text }),
              event('content_part.done', { ...place, content_index: 0, part: part(text) }),
            ]
          : [event('function_call_arguments.done', { ...place, name: output.toolName, arguments: text })]),
        event('output_item.done', { output_index: 0, item: item(output, text) }),
        event(response.status, { response }),
      ];
    },
  };
}
