import type { PricingSettings } from '@sluice/config';
import { OPENROUTER } from '@sluice/contracts';
import type { Media } from '@sluice/endpoints';
import { adviceFor, type Market, mediaHoldFor, type PricedModel } from '../pricing/index.js';
import type { Plan } from '../plan.js';
import type { Routing } from '../routing.js';

/** OpenRouter takes neither fallbacks nor a price limit with media, so each attempt names one model. */
export function planMedia(
  routing: Routing,
  media: Media,
  model: PricedModel,
  market: Market,
  allowances: PricingSettings,
): Plan {
  const { request, route } = routing;
  const changes = {
    ...routing.changes,
    ...media.translate(request),
    model: model.id,
    models: undefined,
    stream: undefined,
  };
  const hold = mediaHoldFor(
    media.kind,
    { ...routing.media, request: { ...request, ...changes }, model, allowances },
    market,
  );
  return {
    route: route?.id ?? null,
    upstream: OPENROUTER,
    models: [model],
    hold,
    holdNanos: hold.amountNanos,
    likelyNanos: hold.likelyNanos,
    likelyTokens: 0,
    hasFees: false,
    addedCap: undefined,
    changes,
    fittedTo: () => undefined,
    adviceFor: (leftNanos) => adviceFor(hold, leftNanos, undefined),
  };
}
