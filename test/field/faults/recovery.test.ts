import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { expect, test } from '@jest/globals';
import { batchFile, chat, eventsOf, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeBothModes, describeNeeding } from '../../support/needs.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';

const env = { SLUICE_LEASE_SECONDS: '2' };

describeBothModes('Stopping a worker', (mode) => {
  const stack = useStack(mode, { env: { ...env, SLUICE_DRAIN_SECONDS: '2', SLUICE_CONCURRENCY: '5' } });

  test('after kill -9, every job finishes, both calls are charged, and no hold is left', async () => {
    const caller = await stack.caller({ limitUsd: '1' });
    stack.simulator.holdAnswers();
    const ids = await Promise.all(times(30, () => caller.submit()));
    await stack.generationsStored(5);
    await stack.stopWorkers('SIGKILL');
    stack.simulator.resume();
    await stack.addWorker();

    const jobs = await Promise.all(ids.map((id) => caller.finished(id)));
    expect(jobs.map(({ status }) => status)).toEqual(Array(30).fill('succeeded'));
    expect(jobs.filter(({ attempts }) => attempts[0].error?.code === 'worker_lost')).toHaveLength(5);
    await stack.ledgerMatchesBill();
    expect((await caller.get('/budget')).data).toMatchObject([{ held_usd: '0.00' }]);
    expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
  });

  test('killed at 27 of 64 lines, a batch still gives 64 results, and no finished line is sent again', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    stack.simulator.faults.add({ kind: 'hang', match: 'Late', times: 5 });
    const id = await caller.startBatch(batchFile(64, (index) => chat(`${index < 27 ? 'Early' : 'Late'} ${index}`)));
    await caller.batchWhen(id, (batch) => batch.request_counts.completed === 27);
    await stack.generationsStored(5);
    await stack.stopWorkers('SIGKILL');
    await stack.addWorker();

    const batch = await caller.batchEnded(id);
    expect((await caller.linesOf(batch.output_file_id)).map((line) => line.custom_id)).toEqual(
      times(64, (index) => `q${index}`),
    );
    expect([calls.filter(({ text }) => text.includes('Early')).length, calls.length]).toEqual([27, 69]);
    await stack.ledgerMatchesBill();
  });

  // These two do not involve the queue, so one mode is enough.
  const once = mode === 'embedded' ? test : () => undefined;

  once('killed while its file is being checked, a batch is checked again and has each line once', async () => {
    const caller = await stack.caller();
    const id = await caller.startBatch(batchFile(10_000), { max_cost_usd: '0' });
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM batch_lines WHERE batch_id = $1 LIMIT 1', [id])).toHaveLength(1),
    );
    await stack.stopWorkers('SIGKILL');
    await stack.addWorker();
    await caller.batchWhen(id, ({ status }) => status === 'in_progress');
    await caller.post(`/batches/${id}/cancel`);
    const lines = await caller.linesOf((await caller.batchEnded(id)).error_file_id);
    expect(lines.map((line) => line.custom_id)).toEqual(times(10_000, (index) => `q${index}`));
  });

  test('on SIGTERM it turns unready, finishes the calls that it can, and hands back the rest', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    stack.simulator.faults.add({ kind: 'hang', match: 'endless' });
    const answer = caller.complete();
    const endless = await caller.submit(chat('endless'));
    await stack.callsInFlight(2);
    const [worker] = stack.workers.splice(0);
    worker.signal('SIGTERM');
    await eventually(async () =>
      expect(
        await fetch(`${worker.url}/readyz`).then(
          ({ ok }) => ok,
          () => false,
        ),
      ).toBe(false),
    );
    stack.simulator.resume();
    expect((await answer).status).toBe(200);
    expect(await worker.exited).toBe(0);

    await stack.addWorker();
    expect(await caller.finished(endless)).toMatchObject({
      status: 'succeeded',
      attempts: [{ error: { code: 'worker_stopped' } }, {}],
    });
    await stack.ledgerMatchesBill();
  });

  once('prices come from Postgres when the upstream cannot list them', async () => {
    stack.simulator.settings.listsModels = false;
    await stack.stopWorkers();
    await stack.addWorker();
    expect((await (await stack.caller()).run()).status).toBe('succeeded');
  });
});

describeNeeding(['redis'], 'Faults between processes', () => {
  const stack = useStack('distributed', { env });
  const receiver = useReceiver();

  test('a worker that is frozen past its lease and then thawed gives one result and one event, and both calls are charged', async () => {
    const caller = await stack.caller();
    await caller.post('/webhooks', { url: receiver.url('/frozen'), events: ['job.*'] });
    stack.simulator.settings.generationDelayMs = 3_600_000;
    stack.simulator.holdAnswers();
    const id = await caller.submit();
    await stack.callsInFlight(1);
    const [frozen] = stack.workers;
    frozen.signal('SIGSTOP');
    stack.simulator.resume();
    await stack.addWorker();
    const first = await caller.finished(id);
    expect(first).toMatchObject({ status: 'succeeded', attempts: [{ unconfirmed: true }, { unconfirmed: false }] });

    frozen.signal('SIGCONT');
    await stack.ledgerMatchesBill();
    const after = await caller.job(id);
    expect([after.result, after.finished_at]).toEqual([first.result, first.finished_at]);
    expect(nanos(after.cost_usd)).toBe(2 * nanos(first.attempts[1].cost_usd));
    expect((await caller.get('/webhooks/deliveries')).data).toMatchObject([{ event_type: 'job.succeeded' }]);
  });

  test('a stream whose worker dies ends with an error, not with a second answer', async () => {
    const caller = await stack.caller();
    await stack.stopWorkers();
    await stack.addWorker();
    stack.simulator.faults.add({ kind: 'hang' });
    const response = await caller.fetch('POST', '/chat/completions', chat('Hi', { stream: true }));
    await stack.generationsStored(1);
    await stack.stopWorkers('SIGKILL');
    await stack.addWorker();
    const events = eventsOf(await response.text()).map((event) => JSON.parse(event));
    expect(events.map(({ error }) => error?.code)).toEqual([undefined, undefined, undefined, 'stream_interrupted']);
    await stack.callsInFlight(0);
    await stack.ledgerMatchesBill();
  });

  test('all jobs finish after Redis is emptied, each with one call', async () => {
    const caller = await stack.caller();
    await stack.stopWorkers();
    const calls = stack.watchCalls();
    const ids = await Promise.all(times(100, () => caller.submit()));
    await eventually(async () =>
      expect(await stack.redis.command('ZCARD', '{sluice}:standard:prioritized')).toBeGreaterThan(0),
    );
    await stack.redis.command('FLUSHALL');
    await stack.addWorker();
    const jobs = await Promise.all(ids.map((id) => caller.finished(id)));
    expect(jobs.map(({ status }) => status)).toEqual(Array(100).fill('succeeded'));
    expect(calls).toHaveLength(100);
  });

  test('while Redis is down, jobs are accepted and a waiting caller is answered', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const answer = caller.complete();
    await stack.callsInFlight(1);
    await stack.redis.stop();
    stack.simulator.resume();
    expect((await answer).status).toBe(200);
    const id = await caller.submit();
    await stack.redis.start();
    expect((await caller.finished(id)).status).toBe('succeeded');
  });

  test('while Postgres is down, nothing is acknowledged, and an answer that was paid for is kept', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const id = await caller.submit();
    await stack.callsInFlight(1);
    await stack.postgres.stop();
    stack.simulator.resume();
    const refused = await caller.send('POST', '/jobs', { body: chat() });
    expect([refused.status, refused.body.error.code]).toEqual([503, 'database_unavailable']);
    expect((await fetch(`${stack.url}/readyz`)).status).toBe(503);
    await eventually(() => expect(stack.workers[0].stderr).toContain('Postgres is unavailable; retrying'));

    stack.postgres = await EmbeddedPostgres.start(
      new DataFolder(stack.folder),
      Number(new URL(stack.postgres.url).port),
    );
    expect(await caller.finished(id)).toMatchObject({ status: 'succeeded', attempts: [{ error: null }] });
    await stack.ledgerMatchesBill();
  });

  test('a worker serves only the pools that it is given, and reports a wrong eviction policy', async () => {
    const caller = await stack.caller();
    await stack.stopWorkers();
    await stack.redis.command('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lru');
    const worker = await stack.addWorker(['--pool', 'batch,realtime']);
    expect(worker.stderr).toContain('eviction policy is allkeys-lru');
    const standard = await caller.submit();
    expect((await caller.run(chat(), { priority: 'batch' })).status).toBe('succeeded');
    expect((await caller.job(standard)).status).toBe('queued');
  });
});

describeNeeding(['redis'], 'An outage that another worker began and ended', () => {
  const stack = useStack('distributed', { workers: 0, env: { SLUICE_MAX_ATTEMPTS: '1' } });

  test('leaves no earlier failures to count towards the next', async () => {
    const [bystander] = await Promise.all(['standard', 'realtime'].map((pool) => stack.addWorker(['--pool', pool])));
    const caller = await stack.caller();
    const statusOf = async (priority) => (await caller.run(chat(), { priority })).status;
    const bystanderSees = (count) =>
      eventually(async () =>
        expect((await (await fetch(`${bystander.url}/readyz`)).json()).outages).toHaveLength(count),
      );

    stack.simulator.faults.add({ kind: 'status', status: 503, times: Infinity });
    for (const priority of ['standard', 'standard', 'realtime', 'realtime'])
      expect(await statusOf(priority)).toBe('dead_lettered');
    const third = statusOf('realtime');
    await bystanderSees(1);
    stack.simulator.faults.clear();
    expect(await third).toBe('succeeded');
    await bystanderSees(0);

    // In an outage, this failure would use no attempt.
    stack.simulator.faults.add({ kind: 'status', status: 503 });
    expect(await statusOf('standard')).toBe('dead_lettered');
  });
});
