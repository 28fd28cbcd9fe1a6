import type { PricingSettings } from '@sluice/config';
import { type Fault, fault, type InferenceRequest, isText, type Nanos, OPENROUTER, quote } from '@sluice/contracts';
import type { Candidate } from './held-rates.js';
import type { Prices } from './rates.js';

/** These run several models, or search and think for as long as they like, whatever the cap. */
const WORKS_BEYOND_CAP = /^openrouter\/fusion|deep-research|multi-agent/;
export const IS_FREE = /[:/]free$/;

export function allowanceFor(name: string | undefined, { model_fees_usd: fees }: PricingSettings): Nanos | undefined {
  return name !== undefined && Object.hasOwn(fees, name) ? fees[name] : undefined;
}

export function lackOfBound(code: string, name: string, why: string, param: string): Fault {
  const message = `${quote(name)} ${why}, so its cost cannot be kept within a hard budget. An admin can give it an allowance in pricing.model_fees_usd.`;
  return fault(400, code, message, param);
}

export function lackOfPrice(listedId: string): Fault {
  return lackOfBound('model_not_priced', listedId, 'is listed at no price, but is not a free model', 'model');
}

/** Set if a model's listed prices are known to fall short, and it has no allowance. */
export function unboundedModel(
  { model, offers }: Candidate,
  isBilledByTokens: boolean,
  allowances: PricingSettings,
): Fault | undefined {
  const { listedId, upstream } = model;
  if (upstream !== OPENROUTER || allowanceFor(listedId, allowances) !== undefined) return undefined;
  if (WORKS_BEYOND_CAP.test(listedId))
    return lackOfBound('unbounded_cost', listedId, 'does work that no output cap limits', 'model');
  const isZero = ({ prices: { base } }: { prices: Prices }): boolean =>
    !base.prompt && !base.completion && !base.request;
  const isUnpriced = isBilledByTokens && isZero(model) && !IS_FREE.test(listedId) && (offers?.every(isZero) ?? true);
  return isUnpriced ? lackOfPrice(listedId) : undefined;
}

/** A preset is kept at OpenRouter, and can add a system prompt, tools and further models. */
export function presetOf({ preset }: InferenceRequest, upstream: string | undefined): string | undefined {
  if (preset == null || upstream !== OPENROUTER) return undefined;
  return `@preset/${isText(preset) ? preset.replace(/^@preset\//, '') : ''}`;
}

export function unboundedPreset(name: string | undefined, allowances: PricingSettings): Fault | undefined {
  if (name === undefined || allowanceFor(name, allowances) !== undefined) return undefined;
  return lackOfBound('unbounded_cost', name, 'adds to a request what Sluice cannot see', 'preset');
}
