import type { PricingSettings } from '@sluice/config';
import { asArray, asObject, type Caller, type Condition, isSamePerson } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { boundInput, type HoldInput, LIKELY_BYTES_PER_TOKEN } from '../pricing/index.js';

/** What a rule can ask about a request. */
export interface Traits extends Caller {
  inputTokens: number;
  turns: number;
  hasTools: boolean;
  hasImages: boolean;
  budgetPercent: number;
}

export function traitsOf(
  {
    endpoint,
    request,
    requestText,
    paddingBytes = 0,
    documents,
  }: Pick<HoldInput, 'endpoint' | 'request' | 'requestText' | 'paddingBytes' | 'documents'>,
  allowances: PricingSettings,
): Omit<Traits, keyof Caller | 'budgetPercent'> {
  const { messages } = ADAPTERS[endpoint].bounds(request);
  const { textTokens: textBytes, media } = boundInput(
    messages,
    Buffer.byteLength(requestText) + paddingBytes,
    allowances,
    documents,
  );
  return {
    inputTokens: Math.ceil(textBytes / LIKELY_BYTES_PER_TOKEN),
    turns: messages.filter((message) => asObject(message).role === 'user').length,
    hasTools: asArray(request.tools).length > 0,
    hasImages: media.image > 0,
  };
}

export function matches(when: Condition, traits: Traits): boolean {
  const within = (value: number, min = 0, max = Infinity): boolean => value >= min && value <= max;
  return (
    (when.departments?.includes(traits.department) ?? true) &&
    (when.users?.some((user) => isSamePerson(user, traits.user)) ?? true) &&
    within(traits.inputTokens, when.min_input_tokens, when.max_input_tokens) &&
    within(traits.turns, when.min_turns, when.max_turns) &&
    within(traits.budgetPercent, when.min_budget_percent) &&
    (when.has_tools ?? traits.hasTools) === traits.hasTools &&
    (when.has_images ?? traits.hasImages) === traits.hasImages
  );
}
