import { expect, test } from '@jest/globals';
import { blame } from './blame.js';
import { classifyError } from './failures.js';

const ONLY = { request: { provider: { only: ['groq'] } } };
const LARGE = { requestLength: 2 ** 20 };
const OWN_SERVER = { upstream: 'local' };
const AFFORD =
  'This request requires more credits, or fewer max_tokens. You requested up to 16384 tokens, but can only afford';

test.each([
  // The status and the error, the call, and then: whose fault, the retry, and what it counts towards.
  [400, {}, {}, 'request never'],
  [404, {}, ONLY, 'request never'],
  [403, { message: 'Flagged: "my key limit exceeded"', metadata: { reasons: ['x'] } }, {}, 'request never'],
  [401, {}, {}, 'account never outage'],
  [401, {}, ONLY, 'account never outage'],
  [402, { message: 'Insufficient credits' }, LARGE, 'account never outage'],
  [402, { message: `${AFFORD} 0.` }, {}, 'account never outage'],
  [402, { message: `${AFFORD} 1200.`, metadata: { limit_source: 'openrouter_credits' } }, {}, 'request never'],
  [402, { message: `${AFFORD} 1200.`, metadata: { limit_source: 'openrouter_key_limit' } }, {}, 'request never'],
  [402, { message: 'Prompt tokens limit exceeded: 90000 > 4000.' }, {}, 'request never'],
  [402, { metadata: { reason: 'weight_exceeds_budget' } }, {}, 'request never'],
  [402, { metadata: { limit_source: 'openrouter_in_flight_budget' } }, {}, 'account free pace'],
  [402, { metadata: { limit_source: 'openrouter_in_flight_budget' } }, LARGE, 'request free'],
  [403, { message: 'Key limit exceeded (total limit). Manage it in your settings.' }, {}, 'account never outage'],
  [403, { message: 'Workspace lifetime budget of $50.00 exceeded.' }, {}, 'account never outage'],
  [403, { metadata: { limit_source: 'workspace_budget' } }, {}, 'account never outage'],
  [403, { metadata: { resets_at: '2030-01-01' } }, {}, 'account never outage'],
  [429, { type: 'insufficient_quota' }, OWN_SERVER, 'account never outage'],
  [429, { code: 'project_spend_limit_exceeded' }, OWN_SERVER, 'account never outage'],
  [400, { message: 'Your credit balance is too low to access the API.' }, OWN_SERVER, 'account never outage'],
  [429, {}, {}, 'model free pace'],
  [429, { message: 'Rate limit exceeded for this key' }, {}, 'model free pace'],
  [429, {}, ONLY, 'request free'],
  [429, {}, LARGE, 'request free'],
  [
    429,
    { message: 'Request too large for gpt-4o on tokens per min: Limit 30000, Requested 90000.' },
    {},
    'request never',
  ],
  [503, {}, {}, 'model counted outage'],
  [
    503,
    {},
    { request: { provider: { order: ['groq'], sort: 'price', only: [], zdr: false } } },
    'model counted outage',
  ],
  [503, {}, { model: 'a/b:nitro' }, 'model counted outage'],
  [503, {}, { ...ONLY, routePreferences: { only: ['groq'] } }, 'model counted outage'],
  [503, {}, { ...ONLY, routePreferences: { only: ['groq', 'azure'] } }, 'request counted'],
  [503, {}, ONLY, 'request counted'],
  [503, {}, { request: { provider: { order: ['groq'], allow_fallbacks: false } } }, 'request counted'],
  [503, {}, { request: { provider: { data_collection: 'deny' } } }, 'request counted'],
  [503, {}, { request: { provider: { max_price: { prompt: 0 } } } }, 'request counted'],
  [503, {}, { request: { service_tier: 'flex' } }, 'request counted'],
  [503, {}, { ...OWN_SERVER, ...LARGE }, 'model counted outage'],
  [502, {}, {}, 'model counted outage'],
  [502, {}, { model: 'a/b:online' }, 'request counted'],
  [502, {}, { request: { plugins: [{ id: 'web' }] } }, 'request counted'],
  [502, {}, { request: { tools: [{ type: 'openrouter:web_fetch' }] } }, 'request counted'],
  [502, {}, { request: { tools: [{ type: 'function' }] } }, 'model counted outage'],
  [502, { availability: { retryable: false } }, {}, 'model never outage'],
  [504, {}, LARGE, 'request counted'],
  [501, {}, OWN_SERVER, 'request never'],
])('%d %j for %j: %s', (status, error, call: object, expected) => {
  const { party, retry, outage, slowsPace } = blame(classifyError(error, status), {
    upstream: 'openrouter',
    model: 'a/b',
    request: { model: 'a/b' },
    requestLength: 100,
    ...call,
  });
  expect([party, retry, outage && 'outage', slowsPace && 'pace'].filter(Boolean).join(' ')).toBe(expected);
});
