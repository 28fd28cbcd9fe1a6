import type { Fault, Simulator } from '@sluice/simulator';
import assert from 'node:assert';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, times } from '../support/eventually.js';
import { errorsIn } from '../support/processes.js';
import { Relay } from '../support/servers/relay.js';
import { seeded } from '../support/seeded.js';
import { Stack } from '../support/stack.js';
import { check } from './checks.js';
import type { Disk } from './disk.js';
import { faultsOn, LEASE_SECONDS, WORKERS } from './faults.js';
import { Recoveries } from './recovery.js';
import { TIGHT_MODEL, Traffic } from './traffic.js';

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

/** Beside the simulator's own assortment. A call that hangs ends at the upstream's time limit. */
const RARE_FAULTS: Fault[] = [
  { kind: 'no_done' },
  { kind: 'status', status: 400 },
  { kind: 'status', status: 402, metadata: { limit_source: 'openrouter_in_flight_budget' } },
  { kind: 'reset', match: 'gpt-4o-mini' },
  { kind: 'hang', match: 'gpt-4o-mini' },
];

function witnessUpstream(simulator: Simulator, traffic: Traffic, wrongs: Set<string>) {
  const seen = { callsByMark: new Map<string, number>(), excuses: { failures: 0, inFlight: 0 } };
  Object.assign(simulator.settings, {
    latencyMs: 30,
    slowPercent: 10,
    slowLatencyMs: 200,
    chunkDelayMs: 2,
    failurePercent: 5,
    cancelsBatches: true,
  });
  simulator.onLine = (text) => {
    // An agent's turns all have its mark, and are checked by themselves.
    const [mark] = /mark-\d+\./.exec(text) ?? [];
    if (mark) seen.callsByMark.set(mark, (seen.callsByMark.get(mark) ?? 0) + 1);
  };
  simulator.onCall = (call) => simulator.onLine(call.text);
  const takeFault = simulator.faults.take.bind(simulator.faults);
  simulator.faults.take = (...given) => {
    const fault = takeFault(...given);
    if (fault && given[0].includes('mark-')) seen.excuses.failures++;
    return fault;
  };
  let tightNanos = 0;
  const addToBill = simulator.bill.add.bind(simulator.bill);
  simulator.bill.add = (call) => {
    addToBill(call);
    if (!call.model.startsWith(TIGHT_MODEL)) return;
    tightNanos += call.costNanos;
    if (tightNanos > traffic.ceilingNanos) wrongs.add("The upstream's bill passed the limit in force.");
  };
  return seen;
}

/** Waits for as long as the unfinished work keeps shrinking. */
async function quiet(stack: Stack, wrongs: Set<string>) {
  const unfinished = `SELECT id FROM all_jobs WHERE finished_at IS NULL UNION ALL SELECT id FROM groups WHERE finished_at IS NULL
    UNION ALL SELECT id FROM webhook_deliveries WHERE next_at IS NOT NULL UNION ALL SELECT job_id FROM open_attempts
    UNION ALL SELECT id FROM upstream_batches WHERE stage <> 'done'`;
  for (let least = Infinity, sinceMs = Date.now(); ; await sleep(500)) {
    const rows = await stack.sql(unfinished);
    if (rows.length === 0) return;
    if (rows.length < least) [least, sinceMs] = [rows.length, Date.now()];
    if (Date.now() - sinceMs > 40_000)
      return void wrongs.add(`${rows.length} things never ended, such as ${rows[0].id}.`);
  }
}

/** Two gateways and three workers under mixed traffic, while each kind of fault strikes once in every round. */
export async function runChaos({
  seed,
  faultCount,
  leastJobs,
  gatewayPools,
  root,
  disk,
}: {
  /** It fixes the order of the faults and the clients' choices, though not the processes' timing. */
  seed: number;
  /** By default, one round. */
  faultCount?: number;
  leastJobs: number;
  gatewayPools: string;
  root?: string;
  disk?: Disk;
}) {
  const events = new Map<string, Set<string>>();
  const receiver = await startReceiver(events);
  const env = {
    SLUICE_LEASE_SECONDS: String(LEASE_SECONDS),
    SLUICE_GATEWAY_POOLS: gatewayPools,
    SLUICE_RETRY_BASE_MS: '50',
    SLUICE_CONCURRENCY: '32',
    SLUICE_UPSTREAM_TIMEOUT_SECONDS: '8',
    SLUICE_ECONOMY_GATHER_SECONDS: '1',
    SLUICE_ECONOMY_POLL_SECONDS: '1',
  };
  const stack = await new Stack('distributed', root).start({ gateways: 0, workers: 0, env });
  const relays = {
    postgres: await new Relay().start(stack.postgres.url),
    redis: await new Relay().start(stack.redis.url),
  };
  const startMs = Date.now();
  let traffic: Traffic;
  try {
    Object.assign(stack.env, { DATABASE_URL: relays.postgres.url, REDIS_URL: relays.redis.url });
    await Promise.all([...times(2, () => stack.addGateway()), ...times(WORKERS, () => stack.addWorker())]);
    const [roomy, tight] = [await stack.caller({ limitUsd: '1000' }), await stack.caller()];
    traffic = new Traffic(stack, roomy, tight, seeded(seed + 1), leastJobs > 0 ? 1000 : 100);
    await traffic.prepare();
    await stack.admin.post('/webhooks', { url: receiver.url, events: ['job.*', 'batch.*', 'run.*'] });
    const wrongs = new Set<string>();
    const seen = witnessUpstream(stack.simulator, traffic, wrongs);
    const countInFlight = async () => {
      const { length } = await eventually(() => stack.sql("SELECT FROM all_attempts WHERE charge = 'held'"));
      seen.excuses.inFlight += length;
    };

    const random = seeded(seed);
    const kinds = Object.entries(
      faultsOn({ stack, relays, disk, receiver, random, caller: roomy, countInFlight, wrongs }),
    );
    const faults = kinds.filter(([, strike]) => strike);
    faultCount ??= faults.length;
    const recoveries = new Recoveries(stack, traffic, wrongs);
    const running = traffic.run();
    for (let struck = 1, round = []; struck <= faultCount; struck++) {
      if (round.length === 0) round = [...faults];
      await sleep(500 + 1000 * random());
      await eventually(
        () => assert(traffic.acknowledged >= (leastJobs * struck) / faultCount, 'The traffic has stalled.'),
        120_000,
      );
      stack.simulator.faults.add(...RARE_FAULTS);
      const [[kind, strike]] = round.splice(Math.floor(random() * round.length), 1);
      await recoveries.after(kind, strike);
    }
    traffic.isOver = true;
    // A client follows its run to the end, which one with a lost job never reaches.
    const hasStopped = await Promise.race([running, sleep(90_000, false, { ref: false })]);
    if (!hasStopped) wrongs.add('A client was still waiting for its work, long after the last fault.');
    await quiet(stack, wrongs);
    relays.postgres.loseCommitReplies(0);

    const { wrongs: found, repeats, stopped, runs, agents } = await check(stack, { traffic, events, ...seen });
    const errors = errorsIn(stack.log);
    for (const line of errors) wrongs.add(`Logged as an error: ${JSON.parse(line).msg}: ${JSON.parse(line).error}`);
    const [figures] = await stack.sql(
      `SELECT count(*)::int AS jobs, count(group_id)::int AS lines, count(*) FILTER (WHERE error LIKE '%budget_exceeded%')::int AS "overBudget",
        (SELECT count(*)::int FROM all_attempts WHERE error LIKE '%worker_lost%') AS "lostAttempts",
        (SELECT count(*)::int FROM all_attempts WHERE charge = 'unconfirmed') AS unconfirmed,
        count(lane)::int AS economy FROM all_jobs`,
    );
    const [{ locked }] = await stack.sql(
      "SELECT count(*)::int AS locked FROM all_jobs WHERE error LIKE '%SLUICE_SECRET%'",
    );
    if (locked > 0) wrongs.add(`${locked} jobs failed for want of a secret.`);
    if (figures.overBudget === 0) wrongs.add('No job met its limit, so the run says nothing about budgets.');
    const seconds = Math.round((Date.now() - startMs) / 1000);
    return {
      wrongs: [...wrongs, ...found],
      recoveries: recoveries.secondsByKind,
      leftOut: kinds.flatMap(([kind, strike]) => (strike ? [] : kind)),
      figures: {
        ...figures,
        faults: faultCount,
        calls: stack.simulator.counts.calls,
        upstreamBatches: stack.simulator.batches.all.length,
        repeats,
        stopped,
        runs,
        ...agents,
        ...seen.excuses,
        seconds,
      },
    };
  } finally {
    for (const relay of Object.values(relays)) relay.stop();
    receiver.stop();
    traffic?.agents.service.stop();
    await stack.stop();
  }
}
