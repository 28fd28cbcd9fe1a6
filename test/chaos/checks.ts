import type { BilledCall } from '@sluice/simulator';
import { nanos, parseLines } from '../support/client.js';
import { times } from '../support/eventually.js';
import type { Stack } from '../support/stack.js';
import type { Traffic } from './traffic.js';

export interface Witnesses {
  traffic: Traffic;
  /** Each job's or batch's events, as "id type". */
  events: Map<string, Set<string>>;
  callsByMark: Map<string, number>;
  /** The calls that the simulator failed, and those that were in flight at each fault. */
  excuses: { failures: number; inFlight: number };
}

type Expect = (isRight: unknown, wrong: string) => void;

function expectOneEvent(expect: Expect, { events }: Witnesses, id: string, type: string) {
  const own = [...(events.get(id) ?? [])].filter((event) => !event.endsWith(' batch.at_risk'));
  expect(own.length === 1 && own[0].endsWith(` ${type}`), `${id} is ${type}, but has ${own.length} events, [${own}].`);
}

async function checkJobs(expect: Expect, witnesses: Witnesses) {
  const jobs = witnesses.traffic.jobs.entries();
  const checkRest = async () => {
    for (const [id, { caller, mark, answerId, refusal }] of jobs) {
      const { status, body: job } = await caller.send('GET', `/jobs/${id}`);
      const told = refusal ? ` with "${refusal}"` : '';
      expect(status === 200 && job.finished_at, `${id} was acknowledged${told}, but is ${job.status ?? 'lost'}.`);
      expectOneEvent(expect, witnesses, id, `job.${job.status}`);
      expect(!answerId || answerId === job.result?.id, `${id} gave its caller another answer than it stored.`);
      expect(
        job.status !== 'succeeded' || JSON.stringify(job.result).includes(mark),
        `${id} has another job's answer, or none.`,
      );
    }
  };
  await Promise.all(times(8, checkRest));
}

async function checkBatches(expect: Expect, witnesses: Witnesses) {
  for (const [id, { caller, marks }] of witnesses.traffic.batches) {
    const batch = await caller.get(`/batches/${id}`);
    expectOneEvent(expect, witnesses, id, `batch.${batch.status}`);
    const files = [batch.output_file_id, batch.error_file_id].filter(Boolean);
    const lines = (await Promise.all(files.map((file) => caller.get(`/files/${file}/content`)))).flatMap(parseLines);
    // A batch that is cancelled before its file has been read has no lines.
    const expected = batch.status === 'cancelled' && batch.in_progress_at === null ? 0 : marks.length;
    expect(
      lines.length === expected && new Set(lines.map((line) => line.custom_id)).size === expected,
      `${id} has ${lines.length} results.`,
    );
    const answered = lines.filter(({ response }) => response?.status_code === 200);
    expect(answered.length === batch.request_counts.completed, `${id} counts other answers than it has.`);
    expect(
      answered.every((line) => JSON.stringify(line.response.body).includes(marks[line.custom_id.slice(1)])),
      `${id} has a line with another's answer.`,
    );
    // A reused answer is free, and a batch can be cancelled before it has any other.
    expect(nanos(batch.cost_usd) > 0 || answered.length <= batch.reused, `${id} was not charged.`);
  }
}

async function checkReuseAndDeadlines(expect: Expect, stack: Stack) {
  const [{ reused, paid, hurried }] = await stack.sql(
    `SELECT count(*) FILTER (WHERE l.reuse_of IS NOT NULL AND j.status = 'succeeded')::int AS reused,
       count(*) FILTER (WHERE l.reuse_of IS NOT NULL AND j.attempt > 0)::int AS paid,
       count(*) FILTER (WHERE j.direct_reason = 'deadline')::int AS hurried
     FROM batch_lines l JOIN jobs ON group_id = batch_id AND place = number JOIN ended_jobs j USING (id)`,
  );
  expect(paid === 0, `${paid} lines were run although they had an earlier answer.`);
  expect(
    reused > 0 && hurried > 0,
    `${reused} lines were reused and ${hurried} hurried, so the run says nothing about one of the two.`,
  );
}

/** Returns the ids of the upstream's batches, whose charges need no other check. */
async function checkUpstreamBatches(expect: Expect, stack: Stack) {
  const attempts = await stack.sql(
    "SELECT job_id || '-' || number AS id, cost_nanos::float8 AS nanos, charge FROM all_attempts WHERE service = 'batch'",
  );
  const unbilled = new Map<string, number>(attempts.map(({ id, nanos: chargedNanos }) => [id, chargedNanos]));
  const { all } = stack.simulator.batches;
  for (const { id, customIds, costNanos, isDeleted } of all) {
    expect(isDeleted, `The upstream's ${id} was abandoned.`);
    expect(
      customIds.every((line) => unbilled.has(line)),
      `The upstream's ${id} has lines that another had, and so were paid twice.`,
    );
    const chargedNanos = customIds.reduce((sum, line) => sum + (unbilled.get(line) ?? 0), 0);
    expect(chargedNanos === costNanos, `The upstream's ${id} was not charged what was billed.`);
    for (const line of customIds) unbilled.delete(line);
  }
  expect(
    [...unbilled.values()].every((chargedNanos) => chargedNanos === 0),
    'Lines were charged that the upstream never had.',
  );
  expect(
    attempts.every(({ charge }) => charge === 'confirmed'),
    'Lines of upstream batches have unconfirmed charges.',
  );
  expect(all.length > 0, 'No upstream batch was made, so the run says nothing about the economy lane.');
  return all.map(({ id }) => id);
}

async function checkMoney(expect: Expect, stack: Stack) {
  const charges = await stack.sql(
    `SELECT job_id, attempt, sum(amount_nanos)::float8 AS nanos, min(generation_id) AS generation, min(charge) AS charge
     FROM ledger l LEFT JOIN (SELECT job_id, number AS attempt, generation_id, charge, service FROM attempts) a USING (job_id, attempt)
     WHERE service IS DISTINCT FROM 'batch' GROUP BY 1, 2`,
  );
  const billed = new Map<string, BilledCall>(stack.simulator.bill.calls);
  for (const id of await checkUpstreamBatches(expect, stack)) billed.delete(id);
  const namelessNanos = [];
  for (const { job_id: jobId, attempt, nanos: chargedNanos, generation, charge } of charges) {
    const billedNanos = billed.get(generation)?.costNanos ?? 0;
    billed.delete(generation);
    if (charge === 'confirmed')
      expect(chargedNanos === billedNanos, `Attempt ${attempt} of ${jobId} was not charged what was billed.`);
    else if (generation === null) namelessNanos.push(chargedNanos);
    else expect(chargedNanos >= billedNanos, `Attempt ${attempt} of ${jobId} is unconfirmed, and below its true cost.`);
  }
  // Each call whose id never reached Postgres needs an unconfirmed charge of its own that is no smaller.
  namelessNanos.sort((a, b) => b - a);
  const restNanos = [...billed.values()].map(({ costNanos }) => costNanos).sort((a, b) => b - a);
  expect(
    restNanos.every((costNanos, rank) => costNanos <= namelessNanos[rank]),
    `${restNanos.length} billed calls are not covered by the ${namelessNanos.length} unconfirmed charges.`,
  );
  expect((await stack.books()).holds === 0, 'Money is still held.');
  const verification = await stack.command(['ledger', 'verify']);
  expect(verification.status === 0, `The ledger does not verify: ${verification.stdout}${verification.stderr}`);
}

async function checkRepeats(expect: Expect, stack: Stack, { callsByMark, excuses }: Witnesses) {
  const [{ sideCalls, overtaken, needless }] = await stack.sql(
    `SELECT count(*) FILTER (WHERE a.kind <> 'primary')::int AS "sideCalls",
       count(*) FILTER (WHERE a.number < j.attempt AND a.service = 'batch' AND a.cost_nanos > 0 AND g.finish_by IS NOT NULL)::int AS overtaken,
       count(*) FILTER (WHERE a.kind = 'primary' AND a.number < j.attempt AND a.error IS NULL AND NOT (a.service IS NOT NULL AND g.finish_by IS NOT NULL))::int AS needless
     FROM all_attempts a JOIN all_jobs j ON j.id = a.job_id LEFT JOIN groups g ON g.id = j.group_id`,
  );
  const repeats = [...callsByMark.values()].reduce((sum, calls) => sum + calls - 1, 0) - sideCalls - overtaken;
  const allowed = excuses.failures + excuses.inFlight;
  expect(repeats <= allowed, `${repeats} calls were repeats, but failures and faults account for only ${allowed}.`);
  expect(needless === 0, `${needless} attempts were repeated although they had neither failed nor been lost.`);
  return repeats;
}

/** Compares what the clients, the receiver and the upstream saw with what Sluice says. */
export async function check(stack: Stack, witnesses: Witnesses) {
  const wrongs: string[] = [];
  const expect: Expect = (isRight, wrong) => isRight || wrongs.push(wrong);
  await checkJobs(expect, witnesses);
  await checkBatches(expect, witnesses);
  await checkReuseAndDeadlines(expect, stack);
  await checkMoney(expect, stack);
  const stopped = await witnesses.traffic.leavers.check(expect);
  const runs = await witnesses.traffic.workflows.check(expect, witnesses.events);
  const agents = await witnesses.traffic.agents.check(expect, witnesses.events);
  return { wrongs, stopped, runs, agents, repeats: await checkRepeats(expect, stack, witnesses) };
}
