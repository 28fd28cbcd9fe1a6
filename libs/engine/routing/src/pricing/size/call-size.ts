import type { PricingSettings } from '@sluice/config';
import {
  betasIn,
  type Endpoint,
  type InferenceRequest,
  type JsonObject,
  OPENROUTER,
  type RequestDocuments,
} from '@sluice/contracts';
import { ADAPTERS, type Bounds } from '@sluice/endpoints';
import { type CacheLives, cacheLivesIn } from '../cache-lives.js';
import type { Past } from './conversation.js';
import type { Candidate, Limits } from '../held-rates.js';
import { boundInput, type InputBound } from './input-bound.js';
import { type PriceLimit, readPriceLimit } from '../max-price.js';
import type { Market, Model, PricedModel } from '../model.js';
import { reachableOffers } from '../offers.js';
import { type CapRules, contextOf } from './output-bound.js';
import { boundServerWork, type ServerWork } from '../server-tools.js';
import { asksForPriority, isNitro, tiersOpenTo } from '../service-tiers.js';

const LONG_CONTEXT_TOKENS = 1_000_000;
/** Another provider of the same model may frame the same messages a little differently. */
const PAST_MARGIN = 1.02;

export interface HoldInput {
  endpoint: Endpoint;
  request: InferenceRequest;
  requestText: string;
  /** Text that it is taken to have beyond that. */
  paddingBytes?: number;
  documents?: RequestDocuments;
  headers?: string | null;
  /** The model and its fallbacks. Any of them may answer. */
  models: PricedModel[];
  routeMaxPrice?: JsonObject;
  capRules: CapRules;
  market: Market;
  /** By the listed id of the model that counted it. */
  pasts?: Map<string, Past>;
}

/** A model that may answer, and the most that it can be given to read. */
export interface SizedCandidate extends Candidate {
  isPriority: boolean;
  isLengthened: boolean;
  contextTokens: number;
  promptTokens: number;
  /** The part of the prompt that an earlier call has counted. */
  measuredTokens: number;
}

/** All that decides a call's hold, apart from its output cap. */
export interface CallSize {
  bounds: Bounds;
  input: InputBound;
  work: ServerWork;
  limits: Limits;
  cacheLives: CacheLives;
  candidates: SizedCandidate[];
}

/** `speed: "fast"` can send a call to a dearer model of this name. */
export function fastSiblingOf({ listedId, upstream }: Model, request: InferenceRequest): string | undefined {
  return upstream === OPENROUTER && asksForPriority(request) ? `${listedId}-fast` : undefined;
}

export function sizeUp(call: HoldInput, allowances: PricingSettings): CallSize {
  const { request, models, market, headers } = call;
  const bounds = ADAPTERS[call.endpoint].bounds(request);
  const requestBytes = Buffer.byteLength(call.requestText) + (call.paddingBytes ?? 0) + (bounds.repeatedBytes ?? 0);
  const input = boundInput(bounds.messages, requestBytes, allowances, call.documents);
  const ids = models.map(({ id }) => id);
  const work = boundServerWork(request, ids, allowances);
  const provider = request.provider ?? {};
  // Only OpenRouter is bound by a price limit.
  const limitIn = (given: JsonObject | null | undefined): PriceLimit | undefined =>
    given && models[0]?.upstream === OPENROUTER ? readPriceLimit(given) : undefined;
  const limits: Limits = { caller: limitIn(provider.max_price), route: limitIn(call.routeMaxPrice) };
  const givenLimits = [limits.caller, limits.route].filter((limit) => limit !== undefined);

  const size = (model: PricedModel, isPriority: boolean, past: Past | undefined): SizedCandidate => {
    const preferences = { provider, limits: givenLimits, tiers: tiersOpenTo(request, model) };
    const offers = reachableOffers(market.offersOf(model.listedId), preferences);
    const listedTokens = contextOf({ model, offers });
    // A beta of Anthropic's lets a model read more than the catalogue says, at prices that the catalogue then lacks.
    const isLengthened =
      headers != null &&
      model.id.includes('claude') &&
      listedTokens < LONG_CONTEXT_TOKENS &&
      betasIn(headers).some((beta) => beta.startsWith('context-1m'));
    const contextTokens = isLengthened ? LONG_CONTEXT_TOKENS : listedTokens;
    const byBytes = input.textTokens + input.mediaTokens;
    const byPast = past ? tokensAfter(past, bounds.messages, allowances, call.documents) : Infinity;
    // Each text to embed or rank has a context of its own, and gains no hidden prompt.
    const promptTokens = bounds.output
      ? Math.min(Math.min(byBytes, byPast) + allowances.hidden_tokens + work.addedTokens, contextTokens)
      : byBytes + work.addedTokens;
    const measuredTokens = past && byPast < byBytes ? past.tokens : 0;
    return { model, offers, isPriority, isLengthened, contextTokens, promptTokens, measuredTokens };
  };
  const candidates: SizedCandidate[] = [];
  for (const model of models) {
    const past = call.pasts?.get(model.listedId);
    candidates.push(size(model, asksForPriority(request) || isNitro(model), past));
    const name = fastSiblingOf(model, request);
    const sibling = name === undefined ? undefined : market.find(name);
    if (sibling?.prices) candidates.push(size({ ...sibling, prices: sibling.prices }, false, past));
  }
  return { bounds, input, work, limits, cacheLives: cacheLivesIn(request, call.requestText), candidates };
}

function tokensAfter(
  { tokens, messageCount }: Past,
  messages: unknown[],
  allowances: PricingSettings,
  documents: RequestDocuments | undefined,
): number {
  const added = messages.slice(messageCount);
  const { textTokens, mediaTokens } = boundInput(
    added,
    Buffer.byteLength(JSON.stringify(added)),
    allowances,
    documents,
  );
  const { remoteTokens } = boundInput(messages.slice(0, messageCount), 0, allowances, documents);
  return Math.ceil(tokens * PAST_MARGIN) + remoteTokens + textTokens + mediaTokens;
}
