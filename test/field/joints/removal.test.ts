import { afterEach, expect, test } from '@jest/globals';
import { batchFile, chat } from '../../support/client.js';
import { ECONOMY, laneAtRest, linesAway, QUICK_ECONOMY, watchBatches } from '../../support/economy.js';
import { eventually, times } from '../../support/eventually.js';
import { VIDEO } from '../../support/inputs/media.js';
import { runOf, runWhen, say, startRun } from '../../support/runs.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', { env: QUICK_ECONOMY });
afterEach(() => {
  Object.assign(stack.simulator.settings, { holdsBatches: false, deletesBatches: true });
  return laneAtRest(stack);
});

const erase = ({ user }) => stack.admin.post(`/users/${user}/erasure`);
const erased = ({ user }) =>
  eventually(async () => {
    const erasure = await stack.admin.get(`/users/${user}/erasure`);
    expect(erasure.finished_at).not.toBeNull();
    return erasure;
  });

async function makeDue({ department }) {
  await stack.admin.put(`/departments/${department}`, { retention: { jobs_days: 1 } });
  for (const table of ['ended_jobs', 'groups'])
    await stack.sql(`UPDATE ${table} SET finished_at = finished_at - interval '2 days' WHERE department = $1`, [
      department,
    ]);
}

const rowsIn = (table: string, { department }, count: number) =>
  eventually(async () =>
    expect(await stack.sql(`SELECT FROM ${table} WHERE department = $1`, [department])).toHaveLength(count),
  );

/** Makes the one upstream batch at this stage so old that its next try is its last. */
const makeOverdue = (stage: string) =>
  eventually(async () => {
    const sql =
      "UPDATE upstream_batches SET submitted_at = now() - interval '6 days', late_tries = 9 WHERE stage = $1 RETURNING id";
    expect(await stack.sql(sql, [stage])).toHaveLength(1);
  });

test('an erasure removes the lines that a crash left of a batch that failed its check', async () => {
  const caller = await stack.caller();
  // As a crash would, this keeps the lines from being removed once the failure is stored.
  await stack.sql(`CREATE FUNCTION keep_row() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    CREATE TRIGGER keep_lines BEFORE DELETE ON batch_lines FOR EACH ROW EXECUTE FUNCTION keep_row()`);
  const file = `${batchFile(1200, () => chat('Personal '.repeat(100)))}not JSON\n`;
  expect((await caller.batchEnded(await caller.startBatch(file))).status).toBe('failed');
  await eventually(async () => expect(await stack.sql('SELECT FROM groups WHERE next_at > now()')).toEqual([]));
  await stack.sql('DROP TRIGGER keep_lines ON batch_lines');
  expect(await tablesWith(stack, 'Personal')).toContain('batch_lines');

  await erase(caller);
  await erased(caller);
  expect(await tablesWith(stack, 'Personal')).toEqual([]);
  expect(await stack.sql('SELECT FROM batch_lines')).toEqual([]);
});

test('an erasure has not finished while a medium may still arrive', async () => {
  const [caller, other] = [await stack.caller(), await stack.caller()];
  stack.simulator.settings.holdsVideos = true;
  await caller.post('/videos', VIDEO);
  await eventually(async () => expect(await stack.sql('SELECT FROM away_videos')).toHaveLength(1));
  await erase(caller);
  // Erasures are taken in order, so by the end of two later ones it has had all the steps that it needs.
  for (let count = 0; count < 2; count++) await erase(other).then(() => erased(other));
  expect((await stack.admin.get(`/users/${caller.user}/erasure`)).finished_at).toBeNull();
  stack.simulator.settings.holdsVideos = false;
  await erased(caller);
});

test("a batch's and a run's cap are removed with their records", async () => {
  const caller = await stack.caller();
  const capped = { max_cost_usd: '1' };
  const { id: batch } = await caller.batchEnded(await caller.startBatch(batchFile(1), capped));
  const { id: run } = await runOf(caller, { steps: { ask: say('Hi') } }, capped);
  const caps = () => stack.sql('SELECT FROM budgets WHERE subject = ANY($1)', [[batch, run]]);
  expect(await caps()).toHaveLength(2);
  await makeDue(caller);
  await rowsIn('groups', caller, 0);
  expect(
    await stack.sql('SELECT id FROM batches WHERE id = $1 UNION SELECT id FROM runs WHERE id = $2', [batch, run]),
  ).toEqual([]);
  expect(await caps()).toEqual([]);
  expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
});

test("cancelled work that is still away keeps nobody's job from expiring, and goes once it is charged", async () => {
  const [first, second] = [await stack.caller({ department: 'a' }), await stack.caller({ department: 'b' })];
  Object.assign(stack.simulator.settings, { holdsBatches: true, cancelsBatches: false });
  const ids = await Promise.all(times(520, () => first.submit(chat(), ECONOMY)));
  const run = await startRun(first, { steps: { ask: say('Hi') } }, ECONOMY);
  await linesAway(stack, 521);
  expect((await first.get(`/runs/${run}`)).waiting.reason).toBe('economy');
  await Promise.all([...ids.map((id) => first.post(`/jobs/${id}/cancel`)), first.post(`/runs/${run}/cancel`)]);
  await first.get(`/runs/${run}?wait=30`);
  await eventually(async () => expect(await stack.sql('SELECT FROM groups WHERE finished_at IS NULL')).toEqual([]));
  await first.run();
  await second.run();

  await Promise.all([makeDue(first), makeDue(second)]);
  await Promise.all([rowsIn('jobs', second, 0), rowsIn('jobs', first, 521)]);
  stack.simulator.settings.holdsBatches = false;
  await Promise.all([rowsIn('jobs', first, 0), rowsIn('groups', first, 0)]);
});

test('an upstream batch that never ends is cancelled and deleted there, its charge is unconfirmed, and its line runs directly', async () => {
  const [caller, sent] = [await stack.caller(), watchBatches(stack)];
  Object.assign(stack.simulator.settings, { holdsBatches: true, cancelsBatches: true });
  const id = await caller.submit(chat(), ECONOMY);
  await linesAway(stack, 1);
  await makeOverdue('sent');
  const { attempts } = await caller.finished(id);
  expect(attempts).toMatchObject([
    { unconfirmed: true, cost_usd: attempts[0].hold_usd },
    { service: null, error: null },
  ]);
  await erase(caller);
  expect((await erased(caller)).left_at_upstream).toEqual([]);
  expect(sent()).toMatchObject([{ status: 'cancelled', isDeleted: true, costNanos: 0 }]);
  await stack.admin.post(`/charges/${id}.1/write-off`);
});

test('an erasure names the batch that the upstream would not delete, until it has', async () => {
  const [caller, other, sent] = [await stack.caller(), await stack.caller(), watchBatches(stack)];
  stack.simulator.settings.deletesBatches = false;
  await caller.run(chat(), ECONOMY);
  await makeOverdue('deleting');
  await Promise.all([erase(caller), erase(other)]);
  expect((await erased(caller)).left_at_upstream).toMatchObject([{ upstream_batch_id: sent()[0].id }]);
  expect((await erased(other)).left_at_upstream).toEqual([]);

  stack.simulator.settings.deletesBatches = true;
  await eventually(async () => {
    await stack.sql(
      "UPDATE upstream_batches SET next_at = now() WHERE stage = 'left' AND next_at > now() + interval '40 s'",
    );
    expect([sent()[0].isDeleted, (await erased(caller)).left_at_upstream]).toEqual([true, []]);
  });
});

test('an erasure does not wait for what its user has sent since', async () => {
  const caller = await stack.caller();
  stack.simulator.settings.deletesBatches = false;
  const { requested_at: requestedAt } = await erase(caller);
  await erased(caller);
  await caller.run(chat(), ECONOMY);
  await eventually(async () =>
    expect(await stack.sql("SELECT FROM upstream_batches WHERE stage = 'deleting'")).toHaveLength(1),
  );
  // As if it had been slow.
  await stack.sql('UPDATE erasures SET finished_at = NULL WHERE user_slug = $1', [caller.user]);
  expect(await erased(caller)).toMatchObject({ requested_at: requestedAt, left_at_upstream: [] });
});

test("an erasure does not stand behind another department's expired batches", async () => {
  const [old, caller] = [await stack.caller(), await stack.caller()];
  await caller.batchEnded(await caller.startBatch(batchFile(1)));
  await stack.sql(
    `INSERT INTO groups (id, kind, department, user_slug, key_id, outcome, job_count, next_at, created_at, finished_at)
     SELECT 'batch_old' || n, 'batch', $1, $2, $3, 'completed', 50000, now(), now(), now() FROM generate_series(1, 600) n`,
    [old.department, old.user, old.keyId],
  );
  await makeDue(old);
  const marked = (condition = 'true') => stack.sql(`SELECT FROM groups WHERE erasing <> 0 AND ${condition}`);
  await eventually(async () => expect(await marked('erased_jobs > 1000')).not.toEqual([]));
  await erase(caller);
  await erased(caller);
  expect((await marked()).length).toBeLessThan(40);
  await stack.sql('DELETE FROM groups WHERE department = $1', [old.department]);
});

test('runs that wait for input, at their cap or in a pause fail once their key is revoked', async () => {
  const caller = await stack.caller();
  const asking = { steps: { go: { wait: { message: 'Go?' } } } };
  const ids = [
    await startRun(caller, asking),
    await startRun(caller, asking),
    await startRun(caller, { steps: { ask: say('Hi') } }, { max_cost_usd: '0' }),
  ];
  for (const id of ids) await runWhen(caller, id, { status: expect.stringMatching(/^waiting_for/) });
  await caller.post(`/runs/${ids[0]}/pause`);
  await stack.admin.ok('DELETE', `/keys/${caller.keyId}`);
  for (const id of ids)
    await eventually(async () =>
      expect(await stack.admin.get(`/runs/${id}`)).toMatchObject({ status: 'failed', error: { code: 'key_revoked' } }),
    );
});

test('a line whose batch the upstream no longer has, as after a restore, runs directly', async () => {
  const caller = await stack.caller();
  stack.simulator.settings.holdsBatches = true;
  const id = await caller.submit(chat(), ECONOMY);
  await linesAway(stack, 1);
  await eventually(async () =>
    expect(await stack.sql("SELECT FROM upstream_batches WHERE stage = 'sent'")).toHaveLength(1),
  );
  stack.simulator.batches.all.pop();
  await eventually(async () =>
    expect(await stack.sql('UPDATE upstream_batches SET misses = 19 WHERE misses > 0 RETURNING id')).toHaveLength(1),
  );
  const job = await caller.finished(id);
  expect(job).toMatchObject({ status: 'succeeded', attempts: [{ unconfirmed: true }, { service: null }] });
  await stack.admin.post(`/charges/${id}.1/write-off`);
});
