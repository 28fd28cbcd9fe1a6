import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { join } from 'node:path';
import { batchFile, chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { listeningUrl, ROOT } from '../../support/processes.js';
import { runWhen, say, startRun } from '../../support/runs.js';
import { Stack } from '../../support/stack.js';

/** A worker dies when it parses the first, and when the simulator gets the second from it. */
const [WHEN_READ, WHEN_SENT] = ['KILLS-ITS-READER', 'KILLS-ITS-SENDER'];
const CRASHED = { code: 'too_many_crashes' };
const LIMIT_MS = 80_000;

describeNeeding(['redis'], 'Work that kills its worker', () => {
  let stack: Stack, caller, neighbour, bystanders: string[];
  let [deaths, isOver] = [0, false];
  let restarting: Promise<void>;

  /** As Kubernetes would, with one worker. */
  async function keepRestarting() {
    while (!isOver) {
      const worker = stack.spawn(['worker'], { NODE_OPTIONS: `--import=${join(ROOT, 'test/support/poison.js')}` });
      stack.workers = [Object.assign(worker, { url: '' })];
      await worker.exited;
      if (!isOver) deaths++;
    }
  }

  beforeEach(async () => {
    [deaths, isOver] = [0, false];
    stack = await new Stack('distributed').start({ workers: 0, env: { SLUICE_LEASE_SECONDS: '2' } });
    [caller, neighbour] = [await stack.caller(), await stack.caller()];
    stack.simulator.onCall = ({ text }) => text.includes(WHEN_SENT) && stack.workers[0].signal('SIGKILL');
    stack.simulator.faults.add({ kind: 'hang', match: WHEN_SENT, times: 100 });
    restarting = keepRestarting();
    await listeningUrl(stack.workers[0]);
    // These are in flight at the first death, and are slow enough afterwards to be so at the next.
    for (const at of [0, 1, 2])
      stack.simulator.faults.add(
        { kind: 'hang', match: `Bystander ${at}`, times: 1 },
        { kind: 'think', match: `Bystander ${at}`, ms: 2500, times: 5 },
      );
    bystanders = await Promise.all(times(3, (at) => neighbour.submit(chat(`Bystander ${at}`))));
    await stack.callsInFlight(3);
  });

  afterEach(async () => {
    isOver = true;
    await stack.stop();
    await restarting;
  });

  async function expectOnlyItFailed(expectedDeaths = 3) {
    const jobs = await Promise.all(bystanders.map((id) => neighbour.finished(id)));
    expect(jobs.map(({ status, attempts }) => [status, attempts[0].error.code])).toEqual(
      times(3, () => ['succeeded', 'worker_lost']),
    );
    expect([(await caller.run()).status, deaths]).toEqual(['succeeded', expectedDeaths]);
    expect((await stack.books()).holds).toBe(0);
  }

  test.each([
    ['during its call', WHEN_SENT],
    ['before its claim', WHEN_READ],
  ])('a job that does so %s fails after three deaths', async (_when, mark) => {
    expect(await caller.run(chat(mark))).toMatchObject({ status: 'failed', error: CRASHED });
    await expectOnlyItFailed();
  });

  test('work that has lost a worker before is not taken down with it', async () => {
    stack.workers[0].signal('SIGKILL');
    stack.simulator.faults.clear();
    stack.simulator.faults.add(
      { kind: 'hang', match: WHEN_SENT, times: 100 },
      { kind: 'think', match: 'Bystander 0', ms: 10_000, times: 5 },
    );
    await eventually(async () => expect((await neighbour.job(bystanders[0])).attempts).toHaveLength(2));
    const id = await caller.submit(chat(WHEN_SENT));
    await eventually(async () => expect((await caller.job(id)).error).toMatchObject(CRASHED), LIMIT_MS);
    await expectOnlyItFailed(4);
  });

  test('a call whose caller waits fails too, though its ticket carries its request', async () => {
    expect((await caller.complete(chat(WHEN_READ))).body.error).toMatchObject(CRASHED);
    await expectOnlyItFailed();
  });

  test('a batch that does so while its file is checked fails', async () => {
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(1, () => chat(WHEN_READ))), LIMIT_MS);
    expect(batch).toMatchObject({ status: 'failed', errors: { data: [CRASHED] } });
    await expectOnlyItFailed();
  });

  test('one such line fails alone', async () => {
    stack.simulator.faults.add({ kind: 'think', match: 'Sibling', ms: 500, times: 100 });
    const id = await caller.startBatch(batchFile(4, (at) => chat(at === 0 ? WHEN_SENT : `Sibling ${at}`)));
    const batch = await caller.batchEnded(id, LIMIT_MS);
    expect(batch).toMatchObject({ status: 'completed', request_counts: { completed: 3, failed: 1 } });
    expect(await caller.linesOf(batch.error_file_id)).toMatchObject([{ response: { body: { error: CRASHED } } }]);
    await expectOnlyItFailed();
  });

  test('a batch of such lines fails once a second line has done so by itself', async () => {
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(20, () => chat(WHEN_SENT))), LIMIT_MS);
    expect(batch).toMatchObject({ status: 'failed', errors: { data: [CRASHED] }, request_counts: { failed: 20 } });
    await expectOnlyItFailed(4);
  });

  test('a run that does so while it is advanced fails', async () => {
    const id = await startRun(caller, { steps: { s: say('{{input}}') } }, { input: WHEN_READ });
    await eventually(() => runWhen(caller, id, { status: 'failed', error: CRASHED }), LIMIT_MS);
    await expectOnlyItFailed();
  });

  test('a run of such calls fails, although it skips their errors', async () => {
    const id = await startRun(caller, {
      steps: { s: say(WHEN_SENT, { for_each: 'range(20)', max_items: 20, on_error: 'skip' }) },
    });
    await eventually(() => runWhen(caller, id, { status: 'failed', error: CRASHED }), LIMIT_MS);
    await expectOnlyItFailed(4);
  });
});
