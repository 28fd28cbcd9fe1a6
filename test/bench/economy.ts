import assert from 'node:assert';
import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { batchLine, chat, nanos, parseLines } from '../support/client.js';
import { laneAtRest } from '../support/economy.js';
import { times } from '../support/eventually.js';
import { peakMegabytes, report, untilExit, withStack } from './support/measure.js';

const LINES = 50_000;
const POISONED = 20_001;
/** With their direct prices, in nanodollars for a token in and out. */
const MODELS = [
  ['openai/gpt-4o-mini', 150, 600],
  ['anthropic/claude-haiku-4.5', 1000, 5000],
  ['google/gemini-2.5-flash', 300, 2500],
] as const;
const ODD_ONES = [{ model: 'google/gemma-3-4b-it' }, { provider: { zdr: true } }, { service_tier: 'priority' }];
const isOdd = (index: number) => index % 5000 === 7;

function* requests() {
  for (let index = 0; index < LINES; index++) {
    const words = times(167, () => Math.random().toString(36).slice(2, 7)).join(' ');
    const rest = { model: MODELS[index % 3][0], ...(isOdd(index) && ODD_ONES[index % 3]) };
    yield `${batchLine(index, chat(index === POISONED ? 'A poisoned line' : words, rest))}\n`;
  }
}

/** `sluice run --economy` on a large file of mixed models, of which a few lines cannot go and one fails its upstream batch. */
export function economy() {
  const env = { SLUICE_ECONOMY_GATHER_SECONDS: '10', SLUICE_ECONOMY_POLL_SECONDS: '1' };
  return withStack({ env }, async (stack) => {
    stack.simulator.settings.poison = 'A poisoned line';
    const caller = await stack.caller({ limitUsd: '1000' });
    await pipeline(requests, createWriteStream(join(stack.folder, 'input.jsonl')));
    const client = stack.spawn(['run', 'input.jsonl', '--economy'], {
      SLUICE_URL: stack.url,
      SLUICE_API_KEY: caller.key,
    });
    const { seconds, megabytes: clientMegabytes } = await untilExit(client);
    assert.equal(await client.exited, 0, client.stderr);
    await laneAtRest(stack);

    const lines = parseLines(readFileSync(join(stack.folder, 'input.results.jsonl'), 'utf8'));
    assert.deepEqual(
      lines.map((line) => line.custom_id),
      times(LINES, (index) => `q${index}`),
    );
    let [paidNanos, directNanos] = [0, 0];
    for (const [index, { lane, cost_usd: costUsd, response }] of lines.entries()) {
      assert.equal(lane, isOdd(index) || index === POISONED ? 'direct' : 'economy');
      if (lane === 'direct') continue;
      const [[, inNanos, outNanos], { usage }] = [MODELS[index % 3], response.body];
      paidNanos += nanos(costUsd);
      directNanos += usage.prompt_tokens * inNanos + usage.completion_tokens * outNanos;
    }
    const { all } = stack.simulator.batches;
    report('50,000 lines, each returned once, with the ledger equal to the bill', seconds, 's');
    report('Upstream batches that ran', all.filter(({ status }) => status === 'completed').length, 'batches');
    report('Upstream batches that failed', all.filter(({ status }) => status === 'failed').length, 'batches');
    report('Qualifying lines, against their direct price', paidNanos / directNanos, 'times', {
      atLeast: 0.5,
      atMost: 0.5,
    });
    const megabytes = {
      gateway: peakMegabytes(stack.gateways[0]),
      worker: peakMegabytes(stack.workers[0]),
      client: clientMegabytes,
    };
    for (const [name, value] of Object.entries(megabytes))
      report(`Peak memory of the ${name}`, value, 'MB', { atMost: 500 });
  });
}
