import { afterEach, beforeAll, expect, test } from '@jest/globals';
import { Queue } from 'bullmq';
import { hostname } from 'node:os';
import { batchFile, type Caller, chat, MODEL } from '../../support/client.js';
import { ECONOMY, laneAtRest, linesAway } from '../../support/economy.js';
import { eventually, times } from '../../support/eventually.js';
import { VIDEO } from '../../support/inputs/media.js';
import { describeNeeding, type Mode } from '../../support/needs.js';
import { errorsIn } from '../../support/processes.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { ECHO, runWhen, say, startRun } from '../../support/runs.js';
import { Stack } from '../../support/stack.js';
import { tablesWith } from '../../support/stored-text.js';
import { buildRelease, RELEASE } from '../../upgrades/release.js';
import { keep, stopKept } from '../../upgrades/restoring.js';

/** Sees a piece of work to its end on the new version. */
type Finish = () => Promise<unknown>;
type Receiver = ReturnType<typeof useReceiver>;

const ENV = { SLUICE_DRAIN_SECONDS: '0', SLUICE_LEASE_SECONDS: '5', SLUICE_ECONOMY_POLL_SECONDS: '1' };

const hasRows = (stack: Stack, rows: string, count: number) =>
  eventually(async () => expect(await stack.sql(`SELECT FROM ${rows}`)).toHaveLength(count));

const succeeds = (caller: Caller, id: string) => async () =>
  expect(await caller.finished(id)).toMatchObject({ id, status: 'succeeded' });

const completes = (caller: Caller, id: string, count: number) => async () => {
  const batch = await caller.batchEnded(id);
  expect(batch).toMatchObject({ status: 'completed', request_counts: { total: count, completed: count, failed: 0 } });
  expect((await caller.linesOf(batch.output_file_id)).map((line) => line.custom_id)).toEqual(
    times(count, (index) => `q${index}`),
  );
};

const runSucceeds = (caller: Caller, id: string) => async () =>
  expect(await caller.get(`/runs/${id}?wait=60`)).toMatchObject({ id, status: 'succeeded' });

/** Paused and capped batches and runs, a job at a budget, and runs that need input. */
async function leaveWaiting(stack: Stack): Promise<Finish[]> {
  const [caller, poor] = [await stack.caller(), await stack.caller({ limitUsd: '0' })];
  const setPools = (change: string) =>
    Promise.all(['standard', 'batch'].map((pool) => stack.admin.post(`/queues/${pool}/${change}`)));
  await setPools('pause');
  const batch = (text: string) => caller.startBatch(batchFile(2, (index) => chat(`${text} ${index}`)));
  const run = (text: string) => startRun(caller, { steps: { ask: say(text) } });
  const batches = { paused: await batch('Once paused line'), capped: await batch('Once capped line') };
  const runs = { paused: await run('Once paused step'), capped: await run('Once capped step') };
  await hasRows(stack, 'jobs', 6);
  const pathsOf = (how: 'paused' | 'capped') => [`/batches/${batches[how]}`, `/runs/${runs[how]}`];
  const setCaps = (usd: string) =>
    Promise.all(pathsOf('capped').map((path) => stack.admin.ok('PATCH', path, { max_cost_usd: usd })));
  for (const path of pathsOf('paused')) await stack.admin.post(`${path}/pause`);
  await setCaps('0');
  await setPools('resume');
  const atBudget = await poor.submit(chat('Once poor'), { on_budget_exhausted: 'wait' });
  await hasRows(stack, "jobs WHERE gate LIKE 'batch/%'", 3);
  await hasRows(stack, "jobs WHERE gate LIKE 'budget/%'", 4);
  const steps = {
    draft: say('Once draft'),
    go: { wait: { message: '{{steps.draft}}' } },
    send: { after: 'go', ...say('Once approved') },
  };
  const asking = await startRun(caller, { steps });
  await runWhen(caller, asking, { status: 'waiting_for_input' });
  const askingPaused = await startRun(caller, { steps: { go: { wait: { message: 'Go?' } } } });
  await runWhen(caller, askingPaused, { status: 'waiting_for_input' });
  await caller.post(`/runs/${askingPaused}/pause`);

  return [
    async () => {
      // The rest has finished by now, so these have had their chance to go on unbidden.
      const sql = 'SELECT FROM ledger WHERE user_slug = ANY($1)';
      expect(await stack.sql(sql, [[caller.user, poor.user]])).toHaveLength(1);
      for (const path of pathsOf('paused')) await stack.admin.post(`${path}/resume`);
      await setCaps('1');
      await stack.admin.put(`/budgets/department/${poor.department}/month`, { limit_usd: '1' });
      await runWhen(caller, askingPaused, { status: 'paused' });
      await caller.post(`/runs/${askingPaused}/resume`);
      for (const id of [asking, askingPaused]) {
        await runWhen(caller, id, { status: 'waiting_for_input' });
        await caller.post(`/runs/${id}/steps/go/input`, { value: {} });
      }
    },
    ...Object.values(batches).map((id) => completes(caller, id, 2)),
    ...[...Object.values(runs), asking, askingPaused].map((id) => runSucceeds(caller, id)),
    succeeds(poor, atBudget),
  ];
}

/** Economy lines of a job, a batch and a run, one that is still being gathered, a video, and an erasure and cancellations that wait for a line. */
async function leaveAway(stack: Stack): Promise<Finish[]> {
  const [caller, leaver] = [await stack.caller({ limitUsd: '100' }), await stack.caller()];
  Object.assign(stack.simulator.settings, { holdsBatches: true, holdsVideos: true, cancelsBatches: false });
  const job = await caller.submit(chat('Away job'), ECONOMY);
  const batch = await caller.startBatch(batchFile(3), ECONOMY);
  const run = await startRun(caller, { steps: { ask: say('Away step') } }, ECONOMY);
  const cancelled = [
    `/batches/${await caller.startBatch(batchFile(1), ECONOMY)}`,
    `/runs/${await startRun(caller, { steps: { ask: say('Away in vain') } }, ECONOMY)}`,
  ];
  await leaver.run(chat('Private and finished'));
  await leaver.submit(chat('Private and away'), ECONOMY);
  await hasRows(stack, 'away_lines', 8);
  await stack.sql("UPDATE away_lines SET created_at = now() - interval '2 hours'");
  await linesAway(stack, 8);
  await hasRows(stack, "upstream_batches WHERE stage <> 'sent'", 0);
  const gathered = await caller.submit(chat('Gathered'), ECONOMY);
  await hasRows(stack, 'away_lines', 9);
  const video = await caller.post('/videos', { ...VIDEO, prompt: 'Once filmed' });
  await hasRows(stack, 'away_videos', 1);
  for (const path of cancelled) await caller.post(`${path}/cancel`);
  expect(await Promise.all(cancelled.map((path) => caller.get(path)))).toContainEqual(
    expect.objectContaining({ status: 'cancelling' }),
  );
  await stack.admin.post(`/users/${leaver.user}/erasure`);
  await hasRows(stack, "erasures WHERE after_job_id <> '' AND finished_at IS NULL", 1);

  return [
    ...[job, gathered].map((id) => succeeds(caller, id)),
    completes(caller, batch, 3),
    ...cancelled.map((path) => () => eventually(async () => expect((await caller.get(path)).status).toBe('cancelled'))),
    runSucceeds(caller, run),
    async () => {
      await eventually(async () => expect((await caller.get(`/videos/${video.id}`)).status).toBe('completed'), 40_000);
      expect((await caller.send('GET', `/videos/${video.id}/content`)).status).toBe(200);
    },
    async () => {
      const erasure = () => stack.admin.get(`/users/${leaver.user}/erasure`);
      await eventually(async () => expect((await erasure()).finished_at).not.toBeNull(), 40_000);
      expect(await tablesWith(stack, 'Private and')).toEqual([]);
      expect(stack.simulator.batches.all.flatMap(({ customIds }) => customIds)).toHaveLength(9);
    },
  ];
}

/** Calls that are under way, of a job, a response, and batches and a run that are half done. Two more wait at a rate limit. */
async function leaveRunning(stack: Stack, receiver: Receiver): Promise<Finish[]> {
  const [caller, limited] = [await stack.caller({ limitUsd: '1' }), await stack.caller()];
  const hook = { webhook_url: receiver.url(`/${stack.mode}/ended`) };
  await stack.admin.put(`/rate-limits/user/${limited.user}`, { max_concurrent: 1 });
  stack.simulator.holdAnswers('Late');
  const batch = await caller.startBatch(
    batchFile(12, (index) => chat(index < 8 ? `Once early ${index}` : 'Late line')),
    hook,
  );
  const requests = ['Once message', 'Late message'].map((text, index) => ({
    custom_id: `q${index}`,
    params: chat(text),
  }));
  const messages = await caller.post('/messages/batches', { requests });
  const steps = {
    first: say('Once first'),
    second: say('Late {{steps.first.text}}'),
    third: say('Then {{steps.second.text}}'),
  };
  const run = await startRun(caller, { steps }, hook);
  const job = await caller.submit(chat('Late job'), hook);
  const response = await caller.post('/responses', {
    model: MODEL,
    input: 'Late response',
    max_output_tokens: 100,
    background: true,
  });
  const atLimit = await Promise.all(times(3, () => limited.submit(chat('Late and limited'))));
  await caller.batchWhen(batch, ({ request_counts: counts }) => counts.completed === 8);
  await stack.callsInFlight(9);
  await hasRows(stack, `attempts WHERE charge = 'held' AND generation_id IS NOT NULL AND model = '${MODEL}'`, 9);

  return [
    completes(caller, batch, 12),
    succeeds(caller, job),
    ...atLimit.map((id) => succeeds(limited, id)),
    async () => {
      await runSucceeds(caller, run)();
      expect(JSON.stringify(await caller.get(`/runs/${run}`))).toContain(`Then ${ECHO}Late ${ECHO}Once first`);
    },
    () =>
      eventually(async () => {
        expect(await caller.get(`/responses/${response.id}`)).toMatchObject({ status: 'completed' });
        expect(await caller.get(`/messages/batches/${messages.id}`)).toMatchObject({
          processing_status: 'ended',
          request_counts: { succeeded: 2 },
        });
      }),
    () => receiver.gets(`/${stack.mode}/ended`, 3),
  ];
}

/** What would not wait for long: a scheduled job, a webhook that is to be tried again, and one that is being sent. */
async function leaveDue(stack: Stack, receiver: Receiver): Promise<Finish[]> {
  const caller = await stack.caller();
  const [refusing, silent] = [`/${stack.mode}/refusing`, `/${stack.mode}/silent`];
  receiver.handlers[refusing] = (response) => response.writeHead(stack.root ? 503 : 200).end();
  receiver.handlers[silent] = (response) => stack.root ?? response.end();
  for (const path of [refusing, silent]) {
    await caller.run(chat(), { webhook_url: receiver.url(path) });
    await receiver.gets(path);
  }
  const scheduled = await caller.submit(chat('Once scheduled'), { run_at: Date.now() / 1000 + 10 });
  return [
    succeeds(caller, scheduled),
    () =>
      eventually(async () => {
        expect((await caller.get('/webhooks/deliveries')).data).toMatchObject(Array(2).fill({ status: 'delivered' }));
      }, 60_000),
  ];
}

/** What a gateway accepts when no worker is left: tickets in Redis, and a batch and a run that have not begun. */
async function leaveUntouched(stack: Stack): Promise<Finish[]> {
  const caller = await stack.caller();
  const job = await caller.submit(chat('Once in the queue'), { priority: 'realtime' });
  const queue = new Queue('realtime', { prefix: 'sluice', connection: { url: stack.redis.url } });
  keep({ stop: () => queue.close() });
  await eventually(async () => expect(JSON.stringify(await queue.getJobs())).toContain(job));
  return [
    succeeds(caller, job),
    () => eventually(async () => expect(await queue.getJobs()).toEqual([])),
    completes(caller, await caller.startBatch(batchFile(2)), 2),
    runSucceeds(caller, await startRun(caller, { steps: { ask: say('Once not begun') } })),
  ];
}

describeNeeding(['redis', 'release'], 'An upgrade from the released commit', () => {
  const receiver = useReceiver();
  beforeAll(buildRelease);
  afterEach(stopKept);

  test.each<[string, Mode]>([
    ['on Redis, after a kill', 'distributed'],
    ["on Postgres's queue, after a stop", 'embedded'],
  ])(
    'is refused while it runs, and then finishes work of every kind, %s',
    async (_name, mode) => {
      const stack = keep(new Stack(mode, RELEASE));
      await stack.start({ env: { ...ENV, SLUICE_ECONOMY_GATHER_SECONDS: '3600' } });
      const calls = stack.watchCalls();
      const waiting = await leaveWaiting(stack);
      const finishes = [...(await leaveAway(stack)), ...(await leaveRunning(stack, receiver))];

      const history = await stack.sql('SELECT * FROM _prisma_migrations');
      stack.root = undefined;
      expect(await stack.command(['migrate'])).toMatchObject({
        status: 3,
        stderr: expect.stringContaining(`processes on the host ${hostname()}: ${stack.servers.length}\n`),
      });
      stack.root = RELEASE;
      expect(await stack.sql('SELECT * FROM _prisma_migrations')).toEqual(history);

      finishes.push(...(await leaveDue(stack, receiver)));
      await stack.stopWorkers(mode === 'distributed' ? 'SIGKILL' : 'SIGTERM');
      if (mode === 'distributed') {
        finishes.push(...(await leaveUntouched(stack)));
        await stack.gateways.pop().stop('SIGKILL');
      }
      expect(calls.filter(({ text }) => /scheduled|in the queue/.test(text))).toEqual([]);
      stack.simulator.resume();
      Object.assign(stack.simulator.settings, { holdsBatches: false, holdsVideos: false });

      stack.root = undefined;
      if (mode === 'distributed')
        expect((await stack.command(['worker'])).stderr).toContain('run "sluice migrate" first');
      expect(await stack.command(['migrate'])).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('_breaking'),
      });
      stack.root = RELEASE;
      for (const command of mode === 'distributed' ? ['gateway', 'worker'] : ['start']) {
        expect(await stack.command([command])).toMatchObject({
          status: 1,
          stderr: expect.stringMatching(/^The database was migrated by a newer version .*: upgrade this one\.\n$/),
        });
      }

      stack.root = undefined;
      stack.env.SLUICE_ECONOMY_GATHER_SECONDS = '0';
      await Promise.all([stack.addWorker(), mode === 'distributed' && stack.addGateway()]);
      for (const finish of [...finishes, ...waiting]) await finish();
      await laneAtRest(stack);
      expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
      const once = calls.flatMap(({ text }) => /"(Once [^"]+)"/.exec(text)?.[1] ?? []);
      expect([once.length, new Set(once).size]).toEqual(Array(2).fill(mode === 'distributed' ? 23 : 21));
      expect(stack.servers.flatMap(({ stdout, stderr }) => errorsIn(stdout + stderr))).toEqual([]);
    },
    180_000,
  );
});
