import type { PricingSettings } from '@sluice/config';
import { badRequest, type InferenceRequest, isText, type Nanos, OPENROUTER, quote } from '@sluice/contracts';
import type { Candidate } from './held-rates.js';
import type { Prices } from './rates.js';

/** These run several models, or search and think for as long as they like, whatever the cap. */
const WORKS_BEYOND_CAP = /^openrouter\/fusion|deep-research|multi-agent/;
export const IS_FREE = /[:/]free$/;

export function allowanceFor(name: string, { model_fees_usd: fees }: PricingSettings): Nanos | undefined {
  return Object.hasOwn(fees, name) ? fees[name] : undefined;
}

export function refuse(code: string, name: string, why: string, param: string): never {
  const message = `${quote(name)} ${why}. An admin can give it an allowance in pricing.model_fees_usd.`;
  throw badRequest(code, message, param);
}

/** What is held for a model beside its listed prices. Throws if those are known to fall short, and it has no allowance. */
export function modelFee({ model, offers }: Candidate, isBilledByTokens: boolean, allowances: PricingSettings): Nanos {
  const { listedId, upstream } = model;
  const allowed = allowanceFor(listedId, allowances);
  if (allowed !== undefined || upstream !== OPENROUTER) return allowed ?? 0n;
  if (WORKS_BEYOND_CAP.test(listedId))
    refuse('unbounded_cost', listedId, 'does work that no output cap limits, so its cost has no bound', 'model');
  const isZero = ({ prices: { base } }: { prices: Prices }): boolean =>
    !base.prompt && !base.completion && !base.request;
  if (isBilledByTokens && isZero(model) && !IS_FREE.test(listedId) && (offers?.every(isZero) ?? true))
    refuse('model_not_priced', listedId, 'is listed at no price, but is not a free model', 'model');
  return 0n;
}

/** A preset is kept at OpenRouter, and can add a system prompt, tools and further models. */
export function presetFee({ preset }: InferenceRequest, allowances: PricingSettings): Nanos {
  if (preset == null) return 0n;
  const name = `@preset/${isText(preset) ? preset.replace(/^@preset\//, '') : ''}`;
  return (
    allowanceFor(name, allowances) ??
    refuse('unbounded_cost', name, 'adds to a request what Sluice cannot see, so its cost has no bound', 'preset')
  );
}
