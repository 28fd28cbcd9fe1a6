import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test } from '@jest/globals';
import { batchFile, chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { errorsIn, Program } from '../../support/processes.js';
import { Stack } from '../../support/stack.js';
import { SystemPostgres, systemPostgresDir } from '../../support/system-postgres.js';
import { toolPath } from '../../support/tools.js';
import { keep, stopKept } from '../../upgrades/restoring.js';
import { keepSubmitting } from './serving.js';

const RELEASE = toolPath('release');

/** As it stops, the released worker can claim one more job and end before it calls. That hold is charged, but never billed. */
async function writeOffLastClaims(stack: Stack, upgradedAt: string) {
  for (const charge of (await stack.admin.get('/charges?flag=unconfirmed')).data) {
    if (charge.generation_id === null && charge.error?.code === 'worker_lost' && charge.started_at < upgradedAt)
      await stack.admin.post(`/charges/${charge.id}/write-off`);
  }
}

describeNeeding(['redis', 'release', 'postgres'], 'An upgrade from the released commit', () => {
  beforeAll(async () => {
    const env = { PATH: `${join(RELEASE, 'node_modules/.bin')}:${process.env.PATH}` };
    expect(await new Program(process.execPath, ['scripts/build.ts'], env, { cwd: RELEASE }).result()).toMatchObject({
      status: 0,
    });
  });
  afterEach(stopKept);

  test('finishes running, scheduled, waiting and half-batched work, and the ledger equals the bill', async () => {
    const stack = keep(new Stack('distributed', RELEASE));
    await stack.start({ env: { SLUICE_DRAIN_SECONDS: '0', SLUICE_CONCURRENCY: '8' } });
    expect(await stack.sql('SELECT FROM _prisma_migrations')).toHaveLength(7);
    const [caller, poor, limited] = [
      await stack.caller({ limitUsd: '1' }),
      await stack.caller({ limitUsd: '0' }),
      await stack.caller(),
    ];
    await stack.admin.put(`/rate-limits/user/${limited.user}`, { max_concurrent: 1 });
    const calls = stack.watchCalls();
    stack.simulator.holdAnswers('Late');
    const batchId = await caller.startBatch(
      batchFile(60, (index) => chat(`${index < 30 ? 'Early' : 'Late'} ${index}`)),
    );
    await caller.batchWhen(batchId, (batch) => batch.request_counts.completed === 30);
    const running = await Promise.all(times(3, () => caller.submit(chat('Late job'))));
    const atLimit = await Promise.all(times(3, () => limited.submit(chat('Late and limited'))));
    const atBudget = await poor.submit(chat(), { on_budget_exhausted: 'wait' });
    await poor.reaches(atBudget, 'waiting_for_budget');
    await stack.generationsStored(8 + 3 + 1);
    const scheduled = await caller.submit(chat('Scheduled'), { run_at: Date.now() / 1000 + 10 });
    await stack.stopWorkers();
    const queued = await caller.submit(chat('In the queue'));
    await stack.gateways.pop().stop();
    expect(calls.filter(({ text }) => /Scheduled|In the queue/.test(text))).toEqual([]);
    stack.simulator.resume();

    const upgradedAt = new Date().toISOString();
    // The released worker logs an error if it stops with that last claim in hand.
    const releasedLogLength = stack.log.length;
    stack.root = undefined;
    expect((await stack.command(['worker'])).stderr).toContain('run "sluice migrate" first');
    expect(await stack.command(['migrate'])).toMatchObject({ status: 0 });
    await Promise.all([stack.addGateway(), stack.addWorker()]);
    await stack.admin.put(`/budgets/department/${poor.department}/month`, { limit_usd: '1' });
    for (const [owner, ids] of [
      [caller, [...running, scheduled, queued]],
      [limited, atLimit],
      [poor, [atBudget]],
    ] as const)
      for (const id of ids) expect(await owner.finished(id)).toMatchObject({ id, status: 'succeeded' });
    const lines = await caller.linesOf((await caller.batchEnded(batchId)).output_file_id);
    expect(lines.map((line) => line.custom_id)).toEqual(times(60, (index) => `q${index}`));
    expect(calls.filter(({ text }) => text.includes('Early'))).toHaveLength(30);
    await writeOffLastClaims(stack, upgradedAt);
    await stack.ledgerMatchesBill();
    expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
    expect(errorsIn(stack.log.slice(releasedLogLength))).toEqual([]);
  });

  test('waits behind pg_dump while calls go on, outlasts a statement_timeout, and lets the old processes be replaced one by one', async () => {
    const postgres = await keep(new SystemPostgres()).start();
    const stack = keep(new Stack('distributed', RELEASE));
    await stack.start({ env: { DATABASE_URL: postgres.url } });
    const caller = await stack.caller({ limitUsd: '10' });
    await caller.upload('x'.repeat(2 ** 20));
    const traffic = keepSubmitting(caller);
    // Nobody reads its output, so it stops with every table locked.
    const dump = spawn(join(systemPostgresDir(), 'pg_dump'), [postgres.url]);
    keep({ stop: () => dump.kill() });
    await once(dump.stdout, 'readable');

    stack.root = undefined;
    const impatient = { DATABASE_URL: `${postgres.url}?options=${encodeURIComponent('-c statement_timeout=100')}` };
    expect(await stack.command(['migrate'], { ...impatient, SLUICE_MIGRATION_WAIT_SECONDS: '0' })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(
        /^The migration \w+ waited .* which pg_dump .* run it again when that has ended\.\n$/,
      ),
    });
    const migration = stack.spawn(['migrate'], impatient);
    await eventually(() => expect(migration.stderr).toMatch(/is waiting for the table "\w+", which pg_dump/));
    for (let count = 0; count < 20; count++) expect((await caller.complete()).status).toBe(200);
    expect(migration.isRunning).toBe(true);
    dump.stdout.resume();
    expect(await migration.result()).toMatchObject({ status: 0 });

    for (const server of stack.servers) {
      await traffic.grows();
      expect((await caller.complete()).status).toBe(200);
      await stack.replace(server);
    }
    const upgradedAt = new Date().toISOString();
    await traffic.grows();
    await traffic.finish();
    await writeOffLastClaims(stack, upgradedAt);
    expect((await stack.command(['ledger', 'verify'])).stdout).toContain(
      `$${stack.simulator.bill.totalNanos / 1e9}. Open holds: 0`,
    );
  });
});
