import { expect, test } from '@jest/globals';
import { batchFile, chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { runAtRest, say, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const BOUND = 100;
const stack = useStack('embedded');

const wide = (steps: number, items: number) => ({
  steps: Object.fromEntries(
    times(steps, (at) => [
      `s${at}`,
      { for_each: JSON.stringify(times(items, Number)), max_items: items, ...say('Hi') },
    ]),
  ),
});

async function boundCaller(bound = BOUND) {
  const caller = await stack.caller({ limitUsd: '0' });
  await stack.admin.put(`/departments/${caller.department}`, { max_backlog_jobs: bound });
  return caller;
}

const fund = ({ department }) => stack.admin.put(`/budgets/department/${department}/month`, { limit_usd: '10' });

async function openJobsOf({ department }) {
  return (await stack.sql('SELECT FROM all_jobs WHERE department = $1 AND finished_at IS NULL', [department])).length;
}

const eachHasJobs = (ids: string[]) =>
  eventually(async () =>
    expect(await stack.sql('SELECT DISTINCT group_id FROM all_jobs WHERE group_id = ANY($1)', [ids])).toHaveLength(
      ids.length,
    ),
  );

test("wide runs and long batches stay within their department's backlog, leave room for a call, and all finish", async () => {
  const caller = await boundCaller();
  const runs = await Promise.all(times(10, () => startRun(caller, wide(4, 16))));
  const batches = await Promise.all(times(2, () => caller.startBatch(batchFile(200))));
  await eachHasJobs([...runs, ...batches]);
  expect(await openJobsOf(caller)).toBeLessThan(BOUND);
  const job = await caller.submit(chat(), { on_budget_exhausted: 'wait' });

  await fund(caller);
  for (const id of runs) expect((await runAtRest(caller, id)).status).toBe('succeeded');
  for (const id of batches) expect((await caller.batchEnded(id)).request_counts.completed).toBe(200);
  expect((await caller.finished(job)).status).toBe('succeeded');
  await stack.ledgerMatchesBill();
});

test('with a full backlog, a new batch or run is refused as a job is, and an accepted run waits for room', async () => {
  const caller = await boundCaller(4);
  const run = await startRun(caller, {
    steps: { go: { wait: { message: 'Go?' } }, ask: { after: 'go', ...say('Hi') } },
  });
  await runAtRest(caller, run);
  for (let count = 0; count < 4; count++) await caller.submit(chat(), { on_budget_exhausted: 'wait' });
  await expect(startRun(caller, wide(1, 1))).rejects.toThrow(/429.*backlog_full/);
  await expect(caller.startBatch(batchFile(1))).rejects.toThrow(/429.*backlog_full/);

  await caller.post(`/runs/${run}/steps/go/input`, { value: true });
  await eventually(async () =>
    expect(await stack.sql("SELECT FROM runs WHERE id = $1 AND steps LIKE '%succeeded%running%'", [run])).toHaveLength(
      1,
    ),
  );
  expect(await openJobsOf(caller)).toBe(4);
  expect((await caller.get(`/runs/${run}`)).waiting.reason).toBe('no_room');
  await fund(caller);
  expect((await runAtRest(caller, run)).status).toBe('succeeded');
});

test('a backlog that is more than half full still lets a batch have many lines at once', async () => {
  const caller = await boundCaller(1000);
  await Promise.all(times(600, () => caller.submit(chat(), { run_at: Date.now() / 1000 + 86_400 })));
  const batch = await caller.startBatch(batchFile(200));
  await eachHasJobs([batch]);
  expect(await openJobsOf(caller)).toBe(600 + 400 / 8);
});
