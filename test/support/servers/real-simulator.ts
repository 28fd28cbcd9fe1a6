import { Simulator } from '@sluice/simulator';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseLines } from '../client.js';

/** The recordings are older than tiers, so closed models with no recorded offers get these. */
function madeUpTiers({ id, pricing, context_length, top_provider: { max_completion_tokens } }) {
  return Object.entries({ '': 1, '/fast': 2, '/ultrafast': 6 }).map(([suffix, factor]) => ({
    model: id,
    tag: id.split('/')[0] + suffix,
    prompt: (pricing.prompt * factor).toFixed(12),
    completion: (pricing.completion * factor).toFixed(12),
    context_length,
    max_completion_tokens,
    tools: true,
    retains_prompts: false,
  }));
}

/** A simulator that sells OpenRouter's recorded models, from their recorded providers. */
export function startRealSimulator(settings = {}, tieredModels?: RegExp) {
  const read = (name) => readFileSync(join(process.env.SLUICE_CONFORMANCE_DIR, name), 'utf8');
  const catalogue = JSON.parse(read('openrouter-models.json')).data;
  const offers = parseLines(read('openrouter-offers.jsonl'));
  const tiered = catalogue.filter(({ id }) => tieredModels?.test(id) && !offers.some(({ model }) => model === id));
  return Simulator.start({ settings, catalogue, offers: [...offers, ...tiered.flatMap(madeUpTiers)] });
}
