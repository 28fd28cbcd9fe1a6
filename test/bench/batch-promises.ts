import assert from 'node:assert';
import { batchFile, chat, nanos, usd } from '../support/client.js';
import { laneAtRest, QUICK_ECONOMY } from '../support/economy.js';
import { eventually } from '../support/eventually.js';
import { LONG_TAILS, seeded } from '../support/seeded.js';
import { percentile, report, withStack } from './support/measure.js';

const BATCHES = Number(process.env.SLUICE_BENCH_BATCHES ?? 100);
const CHAT = '/v1/chat/completions';

/** Each batch has prompts of many lengths, and answers with one of the long tails. */
export function samples() {
  return withStack({}, async (stack) => {
    const [random, tails] = [seeded(1), Object.values(LONG_TAILS)];
    const caller = await stack.caller();
    const results = [];
    for (let at = 0; at < BATCHES; at++) {
      const file = batchFile(300, (index) => {
        const tokens = Math.min(Math.ceil(tails[at % tails.length](random)), 4000);
        stack.simulator.faults.add({ kind: 'say', text: 'word'.repeat(tokens), match: `Row ${index}.` });
        return chat(`Row ${index}. ${'word '.repeat(200 * random())}`, { max_tokens: 4096 });
      });
      const order = { input_file_id: (await caller.upload(file)).id, endpoint: CHAT };
      const estimate = await caller.post('/batches/estimate', { ...order, sample: 20 });
      const batch = await caller.batchEnded((await caller.post('/batches', order)).id);
      const costNanos = nanos(batch.cost_usd) + nanos(estimate.sample.cost_usd);
      const [low, likely, high] = Object.values<string>(estimate.sampled_usd).map((end) => nanos(end) / costNanos);
      results.push({ low, likely, high, guess: nanos(estimate.likely_usd) / costNanos });
    }
    report(
      'Batches within their range',
      results.filter(({ low, high }) => low <= 1 && high >= 1).length,
      `of ${BATCHES}`,
      { atLeast: 85 },
    );
    for (const end of ['low', 'likely', 'high', 'guess'])
      report(
        `Median of ${end}, against the true cost`,
        percentile(
          results.map((result) => result[end]),
          50,
        ),
        'times',
      );
  });
}

const SPAN_SECONDS = 120;

/** Batches of 5 to 40 lines, with no cap, a roomy one, one that just covers both lanes, and one that does not. */
export function deadlines() {
  return withStack({ env: { ...QUICK_ECONOMY, SLUICE_UPSTREAM_TIMEOUT_SECONDS: '60' } }, async (stack) => {
    const { simulator } = stack;
    const random = seeded(1);
    Object.assign(simulator.settings, { outputTokens: 60, latencyMs: 200, maxOpenBatches: 1000 });
    const lineNanos = nanos((await (await stack.caller()).run(chat('Question 10.'))).cost_usd);
    for (const upstream of ['quick', 'late', 'lost']) {
      simulator.settings.holdsBatches = upstream !== 'quick';
      const finishBy = Math.ceil(Date.now() / 1000) + SPAN_SECONDS;
      const orders = [];
      for (let at = 0; at < BATCHES; at++) {
        const [caller, lines] = [await stack.caller(), 5 + Math.floor(36 * random())];
        const order = {
          input_file_id: (await caller.upload(batchFile(lines))).id,
          endpoint: CHAT,
          finish_by: finishBy,
        };
        const { direct, economy } = (await caller.post('/batches/estimate', order)).lanes;
        // What the upstream may keep or bill, the direct calls, and the hold of the last of them.
        const awayNanos = nanos(economy.worst_case_usd) - nanos(direct.worst_case_usd);
        const enoughNanos = awayNanos + lines * lineNanos + nanos(direct.worst_case_usd) / lines;
        const capNanos = [undefined, nanos(economy.worst_case_usd), 1.02 * enoughNanos, 2 * lines * lineNanos][at % 4];
        const { id } = await caller.post('/batches', { ...order, max_cost_usd: capNanos && usd(capNanos) });
        orders.push({ id, caller, lines, capNanos, canBeOnTime: upstream === 'quick' || !(capNanos < enoughNanos) });
      }
      if (upstream === 'lost') {
        const unsent =
          "SELECT FROM away_lines WHERE upstream_batch_id = '' UNION ALL SELECT FROM upstream_batches WHERE stage IN ('ready', 'submitting')";
        await eventually(async () => assert.deepEqual(await stack.sql(unsent), []));
        for (const batch of simulator.batches.all) batch.isDeleted = true;
      }
      const open = 'SELECT FROM groups WHERE finished_at IS NULL AND finish_by > now()';
      await eventually(async () => assert.deepEqual(await stack.sql(open), []), 2000 * SPAN_SECONDS);
      simulator.settings.holdsBatches = false;
      const away = "SELECT FROM open_attempts UNION ALL SELECT FROM open_jobs WHERE gate NOT LIKE 'budget/%'";
      await eventually(async () => assert.deepEqual(await stack.sql(away), []), 180_000);
      const ended = [];
      for (const order of orders) {
        await order.caller.send('POST', `/batches/${order.id}/cancel`);
        const batch = await order.caller.batchEnded(order.id);
        const files = [batch.output_file_id, batch.error_file_id].filter(Boolean);
        const ids = (await Promise.all(files.map((file) => order.caller.linesOf(file))))
          .flat()
          .map((line) => line.custom_id);
        const isOnTime = batch.request_counts.completed === order.lines && batch.completed_at <= finishBy;
        ended.push({
          ...order,
          isOnTime,
          costNanos: nanos(batch.cost_usd),
          isWhole: ids.length === order.lines && new Set(ids).size === order.lines,
        });
      }
      const could = ended.filter(({ canBeOnTime }) => canBeOnTime);
      const total = (amountOf) => ended.reduce((sum, one) => sum + amountOf(one), 0);
      report(`${upstream}: over their cap`, ended.filter((one) => one.costNanos > one.capNanos).length, 'batches', {
        atMost: 0,
      });
      report(
        `${upstream}: without one result for each line`,
        ended.filter(({ isWhole }) => !isWhole).length,
        'batches',
        { atMost: 0 },
      );
      report(
        `${upstream}: on time, of ${could.length} that could be`,
        (100 * could.filter(({ isOnTime }) => isOnTime).length) / could.length,
        '%',
        { atLeast: 95 },
      );
      const share = total((one) => one.costNanos) / total((one) => one.lines * lineNanos);
      report(
        `${upstream}: cost, against the direct price`,
        share,
        'times',
        upstream === 'quick' ? { atMost: 0.505 } : undefined,
      );
      if (upstream !== 'lost') await laneAtRest(stack);
    }
  });
}
