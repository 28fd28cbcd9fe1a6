import { asArray, asObject, type InferenceRequest, type JsonObject, OPENROUTER } from '@sluice/contracts';
import type { Failure } from '../outcome.js';

/** About 130,000 tokens of text. */
const LARGE_REQUEST_LENGTH = 512 * 1024;

/** The provider preferences that leave fewer providers to choose from. `order` and `sort` only rank them. */
const NARROWING = [
  'only',
  'ignore',
  'quantizations',
  'zdr',
  'data_collection',
  'require_parameters',
  'enforce_distillable_text',
  'max_price',
];

/** Whose fault a failure is. `model` means that model as one account reaches it. */
export type Party = 'request' | 'account' | 'model' | 'upstream';

export interface Blame {
  party: Party;
  retry: Failure['retry'];
  /** Set if it is a sign of the party's outage: how many different jobs must meet it in a row, and what to say then. */
  outage?: { jobs: number; message: string };
  /** It is a sign that calls are started too fast. */
  slowsPace?: boolean;
}

/** What blame needs to know of the call that failed. */
export interface BlamedCall {
  upstream: string;
  model: string;
  /** With what its route has added. */
  request: InferenceRequest;
  requestLength: number;
  routePreferences?: JsonObject;
}

type Sign = Omit<Blame, 'retry'>;

// An outage's message is never the upstream's, which can quote one tenant's prompt to another.
const ERRORS: Sign = { party: 'model', outage: { jobs: 10, message: 'Its calls keep failing.' } };
const LOADING: Sign = { party: 'model', outage: { jobs: 1, message: 'Its server is loading it, or is too busy.' } };
const SIGNS: Record<string, Sign | undefined> = {
  upstream_unreachable: { party: 'upstream', outage: { jobs: 1, message: 'It cannot be reached.' } },
  upstream_credits_exhausted: {
    party: 'account',
    outage: { jobs: 1, message: 'Its balance or its spending limit is used up.' },
  },
  upstream_key_rejected: { party: 'account', outage: { jobs: 3, message: 'Its key is rejected.' } },
  upstream_in_flight_limit: { party: 'account', slowsPace: true },
  upstream_rate_limited: { party: 'model', slowsPace: true },
  upstream_unavailable: { party: 'model', outage: { jobs: 3, message: 'It is unavailable or overloaded.' } },
  upstream_error: ERRORS,
  upstream_timeout: ERRORS,
  upstream_connection_lost: ERRORS,
  upstream_stream_broken: ERRORS,
  upstream_bad_answer: ERRORS,
  upstream_empty_answer: ERRORS,
};

/** Says whose fault a failure is, and whether to try again. Nothing else may count one against a pace or a breaker. */
export function blame({ fault: { code }, retry }: Failure, call: BlamedCall): Blame {
  // A server of the company's own says 503 while it loads its model, and no request can cause that.
  if (code === 'upstream_unavailable' && call.upstream !== OPENROUTER) return { ...LOADING, retry };
  const sign = SIGNS[code];
  const couldBeRequests = sign?.party === 'model' || sign?.slowsPace === true;
  return !sign || (couldBeRequests && isUnusual(call)) ? { party: 'request', retry } : { ...sign, retry };
}

export function narrowsProviders(preferences: JsonObject | undefined, beyond: JsonObject = {}): boolean {
  const isSet = (value: unknown): boolean =>
    typeof value === 'object' ? Object.keys(value ?? {}).length > 0 : Boolean(value) && value !== 'allow';
  if (preferences?.allow_fallbacks === false && beyond.allow_fallbacks !== false) return true;
  return NARROWING.some(
    (name) => isSet(preferences?.[name]) && JSON.stringify(preferences?.[name]) !== JSON.stringify(beyond[name]),
  );
}

/** Whether a request's own preferences or size could make it fail on a model that answers everyone else. */
export function isUnusual({ upstream, model, request, requestLength, routePreferences }: BlamedCall): boolean {
  if (requestLength > LARGE_REQUEST_LENGTH) return true;
  if (upstream !== OPENROUTER) return false;
  const { provider, plugins, tools, service_tier: tier, speed } = request as JsonObject;
  return (
    narrowsProviders(asObject(provider), routePreferences) ||
    /:(online|exacto)$/.test(model) ||
    asArray(plugins).length > 0 ||
    asArray(tools).some((tool) => /^(openrouter:|web_search|web_fetch|mcp)/.test(String(asObject(tool).type))) ||
    tier === 'flex' ||
    tier === 'priority' ||
    speed === 'fast'
  );
}
