import { asArray, asObject, type CompleteInput, type Completion } from '@sluice/contracts';
import type { SentRequest } from '@sluice/prompts';
import type { Answer } from './sync-calls.js';

export function chatFor({ prompt, task_type: taskType, max_tokens: maxTokens }: CompleteInput): SentRequest {
  const body = {
    model: taskType ?? 'general',
    messages: [{ role: 'user', content: prompt }],
    max_tokens: maxTokens ?? undefined,
  };
  return { endpoint: '/v1/chat/completions', body, bodyText: JSON.stringify(body) };
}

export function completionOf({ result, cached }: Answer): Completion {
  const { choices, model, usage } = asObject(JSON.parse(result));
  const { content } = asObject(asObject(asArray(choices)[0]).message);
  const { total_tokens: tokens } = asObject(usage);
  return {
    content: typeof content === 'string' ? content : '',
    model: typeof model === 'string' ? model : '',
    tokens: typeof tokens === 'number' ? tokens : 0,
    cached,
  };
}
