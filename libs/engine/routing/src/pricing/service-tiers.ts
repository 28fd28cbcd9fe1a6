// Providers sell one model at several grades of speed, each as an offer with its own prices.
import type { InferenceRequest } from '@sluice/contracts';
import type { Model, Offer } from './model.js';

/** Any other tier may be a dearer one. */
const PLAIN_TIERS = ['auto', 'default', 'flex', 'standard', 'standard_only'];

export function asksForPriority({ service_tier: tier, speed }: InferenceRequest): boolean {
  return speed === 'fast' || !PLAIN_TIERS.includes(tier ?? 'default');
}

export function isNitro({ id }: Model): boolean {
  return /:nitro(:|$)/.test(id);
}

/** By its tag, where the upstream does not say. */
export function tierOf({ serviceTier, tag }: Offer): string {
  return serviceTier ?? /\/(flex|priority|ultrafast)$/.exec(tag)?.[1] ?? 'default';
}

/**
 * The tiers that may serve a request which names none of their offers. The standard one is always among them, since
 * any other may be full. So is flex, which is never dearer.
 */
export function tiersOpenTo(request: InferenceRequest, model: Model): string[] {
  const { service_tier: asked, provider } = request;
  const tiers = ['default', 'flex'];
  const isLetIn = model.hasOpenWeights || (isNitro(model) && !(Array.isArray(provider?.order) && provider.order[0]));
  if (asksForPriority(request) || (isLetIn && asked !== 'default')) tiers.push('priority');
  if (asked && !PLAIN_TIERS.includes(asked) && asked !== 'fast') tiers.push(asked);
  return tiers;
}
