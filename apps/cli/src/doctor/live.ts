import { asObject, formatUsd, type Nanos, OPENROUTER, quote } from '@sluice/contracts';
import type { CallFacts, UpstreamClient } from '@sluice/upstream';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf, fail, type Finding, ok, warn } from './finding.js';

export const USUAL_MODEL = 'openai/gpt-4o-mini';

const MAX_TOKENS = 16;
/** What a call is taken to need at most: a provider may add a system prompt, or think beyond the cap. */
const WORST_TOKENS = { prompt: 1000, completion: 500 };
/** In dollars for a million tokens. At these prices, two worst calls cost a cent. */
const MAX_PRICE = { prompt: 2, completion: 6 };
const LOOK_UP_WITHIN_MS = 30_000;

interface Made {
  finding: Finding;
  facts: CallFacts;
}

/** Why the model cannot be tried for a cent, if it cannot. */
async function objectionTo(client: UpstreamClient, model: string): Promise<string | undefined> {
  const listed = (await client.models()).find(({ id }) => id === model);
  if (!listed) return "is not in OpenRouter's catalogue, and --live tries only OpenRouter";
  const { prompt, completion, request = 0 } = asObject(listed.pricing);
  const isWithin = (price: unknown, most: number): boolean => Number(price) > 0 && Number(price) * 1e6 <= most;
  if (!isWithin(prompt, MAX_PRICE.prompt) || !isWithin(completion, MAX_PRICE.completion) || Number(request) > 0)
    return 'has no price for tokens, or one at which the calls could cost more than a cent';
  // Their searches are billed beside the tokens.
  return /:online$|^perplexity\/|search|deep-research/.test(model) ? 'searches the web, which costs more' : undefined;
}

async function call(client: UpstreamClient, model: string, subject: string, stream: boolean): Promise<Made> {
  const facts: CallFacts = {};
  const messages = [{ role: 'user', content: 'Say hello.' }];
  const chunks: string[] = [];
  const { failure } = await client.call({
    upstream: OPENROUTER,
    department: '',
    endpoint: '/v1/chat/completions',
    body: JSON.stringify({ model, messages, stream, max_tokens: MAX_TOKENS, provider: { max_price: MAX_PRICE } }),
    controller: new AbortController(),
    facts,
    onChunks: stream ? (more): unknown => chunks.push(...more) : undefined,
  });
  const finding = failure
    ? fail(subject, `${failure.fault.message} Check the account's balance, or try another --model.`)
    : ok(
        subject,
        `${model} answered${stream ? ` in ${chunks.length} chunks` : ''}, through ${facts.provider ?? 'a provider'}.`,
      );
  return { finding, facts };
}

function checkCharges(calls: CallFacts[]): Finding {
  const subject = 'Live charge';
  const costs = calls.flatMap(({ usage }) => usage?.costNanos ?? []);
  if (costs.length < calls.length)
    return fail(subject, 'An answer did not state its cost. Check that the base URL is OpenRouter itself.');
  const total = `$${formatUsd(costs.reduce((sum, nanos) => sum + nanos))}`;
  const isLonger = calls.some(
    ({ usage }) => usage && (usage.promptTokens > WORST_TOKENS.prompt || usage.completionTokens > MAX_TOKENS),
  );
  return isLonger
    ? warn(subject, `The calls cost ${total}, but used more tokens than they asked for. Expect overruns on this model.`)
    : ok(subject, `The calls stated their cost, ${total} in all.`);
}

async function lookUp(client: UpstreamClient, id: string): Promise<Nanos | undefined> {
  for (const untilMs = Date.now() + LOOK_UP_WITHIN_MS; Date.now() < untilMs;) {
    const facts = await client.generation(id, '');
    if (facts) return facts.usage?.costNanos;
    await sleep(1000);
  }
  throw new Error(`OpenRouter did not know ${id} after ${LOOK_UP_WITHIN_MS / 1000} seconds`);
}

async function checkLookUps(client: UpstreamClient, calls: CallFacts[]): Promise<Finding> {
  const subject = 'Live look-up';
  try {
    for (const { generationId = '', usage } of calls) {
      if ((await lookUp(client, generationId)) !== usage?.costNanos)
        return fail(subject, `${generationId} has another cost than its answer stated. Compare both with your bill.`);
    }
    return ok(subject, 'Both calls were found again, at the same cost.');
  } catch (error) {
    return fail(subject, `${causeOf(error)}. Broken calls would stay charged at their holds. Try again later.`);
  }
}

/** Two small calls, through the client that workers use. They are on no budget, and not in the ledger. */
export async function* checkLive(client: UpstreamClient, model: string): AsyncGenerator<Finding, undefined, undefined> {
  const objection = await objectionTo(client, model);
  if (objection) return yield fail('Live call', `${quote(model)} ${objection}. Name a cheap one with --model.`);
  const calls: CallFacts[] = [];
  for (const stream of [false, true]) {
    const { finding, facts } = await call(client, model, stream ? 'Live stream' : 'Live call', stream);
    yield finding;
    if (finding.verdict === 'FAIL') return;
    calls.push(facts);
  }
  yield checkCharges(calls);
  yield await checkLookUps(client, calls);
}
