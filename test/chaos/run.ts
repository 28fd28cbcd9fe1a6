import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { usd } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { Stack } from '../support/stack.js';
import { check } from './checks.js';
import { faultsOn, LEASE_SECONDS } from './faults.js';
import { DroppingProxy } from './proxy.js';
import { Traffic } from './traffic.js';

/** The seed fixes the order of the faults and the clients' choices, though not the processes' timing. */
function seeded(seed: number) {
  let state = seed;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

async function startReceiver(events: Map<string, Set<string>>) {
  const server = createServer(async (request, response) => {
    const { id, type, data } = JSON.parse(await text(request).catch(() => '{}'));
    if (id && !receiver.isFailing) events.set(data.id, (events.get(data.id) ?? new Set<string>()).add(`${id} ${type}`));
    response.writeHead(receiver.isFailing ? 500 : 200).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const receiver = {
    isFailing: false,
    url: `http://127.0.0.1:${(server.address() as { port: number }).port}`,
    stop: () => server.close().closeAllConnections(),
  };
  return receiver;
}

/** Two gateways and three workers under mixed traffic, while each kind of fault strikes once in every ten. */
export async function runChaos(seed: number, faultCount: number) {
  const [events, callsByMark] = [new Map<string, Set<string>>(), new Map<string, number>()];
  const receiver = await startReceiver(events);
  const env = { SLUICE_LEASE_SECONDS: String(LEASE_SECONDS), SLUICE_RETRY_BASE_MS: '50', SLUICE_CONCURRENCY: '32' };
  const stack = await new Stack('distributed').start({ gateways: 0, workers: 0, env });
  const proxy = new DroppingProxy(Number(new URL(stack.postgres.url).port));
  try {
    stack.env.DATABASE_URL = stack.postgres.url.replace(/:\d+\//, `:${await proxy.start()}/`);
    await Promise.all([...times(2, () => stack.addGateway()), ...times(3, () => stack.addWorker())]);
    const [roomy, tight] = [await stack.caller({ limitUsd: '1000' }), await stack.caller()];
    const traffic = new Traffic(stack, roomy, tight, seeded(seed + 1));
    await stack.admin.put(`/budgets/department/${tight.department}/total`, { limit_usd: usd(traffic.limitNanos) });
    await stack.admin.post('/webhooks', { url: receiver.url, events: ['job.*', 'batch.*'] });

    const wrongs = new Set<string>();
    const { simulator } = stack;
    Object.assign(simulator.settings, { latencyMs: 30, chunkDelayMs: 2, failurePercent: 5 });
    simulator.onCall = (call) => {
      const [mark] = /mark-\d+\./.exec(call.text);
      callsByMark.set(mark, (callsByMark.get(mark) ?? 0) + 1);
    };
    let tightNanos = 0;
    const addToBill = simulator.bill.add.bind(simulator.bill);
    simulator.bill.add = (call) => {
      addToBill(call);
      if (call.model === 'openai/gpt-4.1-mini') tightNanos += call.costNanos;
      if (tightNanos > traffic.limitNanos) wrongs.add("The upstream's bill passed the limit in force.");
    };

    const random = seeded(seed);
    const faults = Object.values(faultsOn(stack, proxy, receiver, random));
    const running = traffic.run();
    for (let struck = 0, round = []; struck < faultCount; struck++) {
      if (round.length === 0) round = [...faults];
      await sleep(500 + 1000 * random());
      simulator.faults.add(
        { kind: 'no_done' },
        { kind: 'status', status: 400 },
        { kind: 'reset', match: 'gpt-4o-mini' },
      );
      await round.splice(Math.floor(random() * round.length), 1)[0]();
    }
    traffic.isOver = true;
    await running;
    const unfinished = `SELECT id FROM jobs WHERE finished_at IS NULL UNION ALL SELECT id FROM batches WHERE finished_at IS NULL
      UNION ALL SELECT id FROM webhook_deliveries WHERE next_at IS NOT NULL UNION ALL SELECT job_id FROM holds LIMIT 3`;
    await eventually(async () => {
      const rows = await stack.sql(unfinished);
      if (rows.length > 0) throw new Error(`These never ended: ${rows.map(({ id }) => id)}.`);
    }, 90_000).catch(({ message }) => wrongs.add(message));

    for (const wrong of await check(stack, { traffic, events, callsByMark })) wrongs.add(wrong);
    const errors = stack.log.split('\n').filter((line) => line.includes('"level":"error"'));
    for (const line of errors) wrongs.add(`Logged as an error: ${JSON.parse(line).msg}: ${JSON.parse(line).error}`);
    const [figures] = await stack.sql(
      `SELECT count(*)::int AS jobs, count(*) FILTER (WHERE error LIKE '%budget_exceeded%')::int AS "overBudget",
         (SELECT count(*)::int FROM attempts WHERE error LIKE '%worker_lost%') AS "lostAttempts",
         (SELECT count(*)::int FROM attempts WHERE charge = 'unconfirmed') AS unconfirmed FROM jobs`,
    );
    if (figures.overBudget === 0) wrongs.add('No job met its limit, so the run says nothing about budgets.');
    return { wrongs: [...wrongs], figures: { ...figures, faults: faultCount, calls: simulator.counts.calls } };
  } finally {
    proxy.stop();
    receiver.stop();
    await stack.stop();
  }
}
