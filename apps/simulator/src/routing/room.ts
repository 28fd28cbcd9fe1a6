import type { Offer } from '../catalogue/model.js';
import { Refusal } from '../faults.js';
import type { SimulatedRequest } from '../requests/request.js';

/** How much of a provider's context a call takes, and how much it may write. */
export interface Room {
  promptTokens: number;
  outputTokens: number;
}

/** The call's room at this provider, or the provider's reason for refusing it. */
export function roomAt(offer: Offer, request: SimulatedRequest): Room | Refusal {
  const { contextTokens, maxOutputTokens, parameters } = offer;
  const { writing, promptTokens, longestTextTokens = promptTokens } = request;
  const given = writing?.cap?.parameters.some((name) => parameters.includes(name)) ? writing.cap.tokens : undefined;
  // Zero warms Claude's prompt cache. Nothing says that another provider does not read it as no limit.
  const cap = given === 0 && !/^~?anthropic\//.test(offer.model.id) ? undefined : given;

  const roomForPrompt = contextTokens - (cap ?? 0);
  const readTokens = writing?.mayCompress && roomForPrompt > 0 ? Math.min(promptTokens, roomForPrompt) : promptTokens;
  if (Math.min(readTokens, longestTextTokens) > roomForPrompt) return overflow(contextTokens, longestTextTokens, cap);

  if (cap !== undefined && cap > (maxOutputTokens ?? Infinity))
    return providerError(
      offer,
      `max_tokens: ${cap} > ${maxOutputTokens ?? 0}, which is the most that this model writes`,
    );
  if (cap !== undefined && cap <= (writing?.reasoningTokens ?? -1))
    return providerError(offer, '`max_tokens` must be greater than `thinking.budget_tokens`.');
  const outputTokens = cap ?? Math.min(maxOutputTokens ?? Infinity, contextTokens - readTokens);
  return { promptTokens: readTokens, outputTokens };
}

/** Clients look for these very words. */
function overflow(contextTokens: number, promptTokens: number, cap: number | undefined): Refusal {
  const parts = `${promptTokens} of text input${cap === undefined ? '' : `, ${cap} in the output`}`;
  return new Refusal({
    errorType: 'context_length_exceeded',
    message:
      `This endpoint's maximum context length is ${contextTokens} tokens. However, you requested about ` +
      `${promptTokens + (cap ?? 0)} tokens (${parts}). Please reduce the length of either one, or use the ` +
      'context-compression plugin to compress your prompt automatically.',
    metadata: { provider_name: null },
  });
}

function providerError({ provider }: Offer, raw: string): Refusal {
  return new Refusal({
    errorType: 'invalid_request',
    message: 'Provider returned error',
    metadata: { provider_name: provider, raw },
  });
}
