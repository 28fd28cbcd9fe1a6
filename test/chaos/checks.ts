import { nanos, parseLines } from '../support/client.js';
import type { Stack } from '../support/stack.js';
import type { Traffic } from './traffic.js';

export interface Witnesses {
  traffic: Traffic;
  /** Each job's or batch's events, as "id type". */
  events: Map<string, Set<string>>;
  callsByMark: Map<string, number>;
}

/** Compares what the clients, the receiver and the upstream saw with what Sluice says. Returns what is wrong. */
export async function check(stack: Stack, { traffic, events, callsByMark }: Witnesses): Promise<string[]> {
  const wrongs = [];
  const expect = (isRight, wrong) => isRight || wrongs.push(wrong);
  const expectOneEvent = (id, type) => {
    const own = [...(events.get(id) ?? [])];
    expect(own.length === 1 && own[0].endsWith(` ${type}`), `${id} is ${type}, but its events are [${own}].`);
  };

  for (const [id, { caller, mark, answerId }] of traffic.jobs) {
    const { status, body: job } = await caller.send('GET', `/jobs/${id}`);
    expect(status === 200 && job.finished_at, `${id} was acknowledged, but is ${job.status ?? 'lost'}.`);
    expectOneEvent(id, `job.${job.status}`);
    expect(!answerId || answerId === job.result?.id, `${id} gave its caller another answer than it stored.`);
    expect(!job.result || job.result.choices[0].message.content.includes(mark), `${id} has another job's answer.`);
    expect((callsByMark.get(mark) ?? 0) <= (job.attempts?.length ?? 0), `${id} made more calls than it has attempts.`);
  }
  for (const [id, { caller, marks }] of traffic.batches) {
    const batch = await caller.get(`/batches/${id}`);
    expectOneEvent(id, `batch.${batch.status}`);
    const files = [batch.output_file_id, batch.error_file_id].filter(Boolean);
    const lines = (await Promise.all(files.map((file) => caller.get(`/files/${file}/content`)))).flatMap(parseLines);
    // A batch that is cancelled before its file has been read has no lines.
    const expected = batch.status === 'cancelled' && batch.in_progress_at === null ? 0 : marks.length;
    expect(
      lines.length === expected && new Set(lines.map((line) => line.custom_id)).size === expected,
      `${id} has ${lines.length} results.`,
    );
    expect(nanos(batch.cost_usd) > 0 || batch.request_counts.completed === 0, `${id} was not charged.`);
  }

  const attempts = await stack.sql(
    'SELECT generation_id, charge, cost_nanos::float8, number, job_id, error FROM attempts',
  );
  const billed = new Map(stack.simulator.bill.calls);
  let unconfirmedNanos = 0;
  for (const { generation_id: generation, charge, cost_nanos: costNanos, job_id: jobId, number } of attempts) {
    if (charge !== 'confirmed') unconfirmedNanos += costNanos;
    else
      expect(
        costNanos === (billed.get(generation)?.costNanos ?? 0),
        `Attempt ${number} of ${jobId} was not charged what was billed.`,
      );
    if (charge === 'confirmed') billed.delete(generation);
  }
  const restNanos = [...billed.values()].reduce((sum, call) => sum + call.costNanos, 0);
  expect(
    restNanos <= unconfirmedNanos,
    `${restNanos} was billed beyond the confirmed charges, and only ${unconfirmedNanos} is unconfirmed.`,
  );
  const [{ count: needless }] = await stack.sql(
    `SELECT count(*)::int FROM attempts a JOIN jobs j ON j.id = a.job_id WHERE a.number < j.attempt AND a.error IS NULL`,
  );
  expect(needless === 0, `${needless} attempts were repeated although they had neither failed nor been lost.`);
  expect((await stack.books()).holds === 0, 'Money is still held.');
  const verification = await stack.command(['ledger', 'verify']);
  expect(verification.status === 0, verification.stdout + verification.stderr);
  return wrongs;
}
