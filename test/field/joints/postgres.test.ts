import { expect, test } from '@jest/globals';
import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import pg from 'pg';
import { chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis'], 'What the fleet asks of Postgres', () => {
  const stack = useStack('distributed', { env: { SLUICE_LEASE_SECONDS: '6' } });

  async function sweeps(count: number) {
    const seen = new Set();
    await eventually(async () => {
      const [{ at }] = await stack.sql("SELECT next_at::text AS at FROM duties WHERE duty = 'sweep'");
      expect(seen.add(at).size).toBeGreaterThan(count);
    });
  }

  test('hundreds of sessions that wait for their budgets cost an idle worker next to no statements', async () => {
    const caller = await stack.caller();
    const budget = `/budgets/tag/${caller.department}:session=*/total`;
    await stack.admin.put(budget, { limit_usd: '0.000001' });
    const submit = (at) => caller.submit(chat('Hi', { session_id: `s${at}` }), { on_budget_exhausted: 'wait' });
    const ids = await Promise.all(times(300, submit));
    await eventually(async () =>
      expect(await stack.sql("SELECT DISTINCT gate FROM all_jobs WHERE gate LIKE 'budget/%'")).toHaveLength(300),
    );
    await stack.sql(`CREATE SEQUENCE updates;
      CREATE FUNCTION count_update() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM nextval('updates'); RETURN NULL; END $$;
      CREATE TRIGGER count_updates BEFORE UPDATE ON open_jobs EXECUTE FUNCTION count_update()`);
    await sweeps(6);
    await stack.sql('DROP TRIGGER count_updates ON open_jobs');
    expect((await stack.sql('SELECT last_value::int FROM updates'))[0].last_value).toBeLessThan(30);

    await stack.admin.put(budget, { limit_usd: '1' });
    for (const id of ids) expect((await caller.finished(id)).status).toBe('succeeded');
  });

  test('a change to a route reaches every process even if its notice is lost', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/routes/changing', { models: ['openai/gpt-4o-mini'] });
    const modelOf = async () => (await caller.complete(chat('Hi', { model: 'changing' }))).body.model;
    expect(await modelOf()).toBe('openai/gpt-4o-mini');
    // By then each process has the fingerprint of what it holds.
    await sweeps(5);
    await stack.sql(
      "UPDATE routes SET definition = replace(definition, 'gpt-4o-mini', 'gpt-4.1-nano') WHERE name = 'changing'",
    );
    await eventually(async () => expect(await modelOf()).toBe('openai/gpt-4.1-nano'));
  });

  test('a gateway that dies leaves no call past its deadline, whether it is queued or running', async () => {
    const caller = await stack.caller();
    const call = () => caller.complete(chat(), { headers: { 'x-sluice-timeout-seconds': '60' } }).catch(() => null);
    const statuses = async () =>
      (await stack.sql('SELECT status FROM all_jobs WHERE user_slug = $1 ORDER BY id', [caller.user])).map(
        ({ status }) => status,
      );
    stack.simulator.holdAnswers();
    void call();
    await stack.callsInFlight(1);
    await stack.admin.post('/queues/realtime/pause');
    void call();
    await eventually(async () => expect(await statuses()).toEqual(['running', 'queued']));
    await stack.gateways.pop().stop('SIGKILL');
    await stack.sql("UPDATE open_jobs SET expires_at = expires_at - interval '1 minute'");
    await eventually(async () => expect(await statuses()).toEqual(['expired', 'expired']));
    await stack.addGateway();
    await stack.admin.post('/queues/realtime/resume');
    stack.simulator.resume();
    await stack.ledgerMatchesBill();
  });

  test('a worker that starts just as Postgres returns takes no lease that could not be renewed meanwhile', async () => {
    const [caller, calls, [worker]] = [await stack.caller(), stack.watchCalls(), stack.workers];
    stack.simulator.holdAnswers();
    const ids = await Promise.all(times(5, () => caller.submit()));
    await stack.callsInFlight(5);
    // It is slow to connect again.
    worker.signal('SIGSTOP');
    // As after an outage of a minute.
    await stack.sql(`UPDATE open_attempts SET lease_expires_at = lease_expires_at - interval '1 minute';
      UPDATE duties SET next_at = next_at - interval '1 minute', grace_since = grace_since - interval '1 minute'`);
    await stack.postgres.stop();
    stack.postgres = await EmbeddedPostgres.start(
      new DataFolder(stack.folder),
      Number(new URL(stack.postgres.url).port),
    );
    await stack.addWorker();
    await sweeps(2);
    worker.signal('SIGCONT');
    stack.simulator.resume();

    for (const id of ids) expect((await caller.finished(id)).attempts).toMatchObject([{ error: null }]);
    expect(calls).toHaveLength(5);
    await stack.ledgerMatchesBill();
  });

  test('a lease gets that grace only once, so workers that keep dying within it still take it back', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const id = await caller.submit();
    await stack.generationsStored(1);
    for (let restarts = 0; restarts < 2; restarts++) {
      await stack.stopWorkers('SIGKILL');
      // As if each restart took a minute.
      await stack.sql(`UPDATE open_attempts SET lease_expires_at = lease_expires_at - interval '1 minute';
        UPDATE duties SET next_at = next_at - interval '1 minute', grace_since = grace_since - interval '1 minute'`);
      await stack.addWorker();
      await sweeps(2);
      expect((await caller.job(id)).attempts[0].error?.code).toBe([undefined, 'worker_lost'][restarts]);
    }
    stack.simulator.resume();
    expect((await caller.finished(id)).status).toBe('succeeded');
    await stack.ledgerMatchesBill();
  });

  test('an old snapshot shows in a metric, and doctor names the session that holds it', async () => {
    const age = async () =>
      Number(
        /^sluice_oldest_snapshot_transactions\S* (\d+)/m.exec(await (await fetch(`${stack.url}/metrics`)).text())[1],
      );
    const finding = async () => /^.*Postgres snapshots.*$/m.exec((await stack.command(['doctor'])).stdout)[0];
    const forgotten = new pg.Client(stack.databaseUrl);
    await forgotten.connect();
    const [, { rows }] = await forgotten.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT pg_backend_pid() AS pid');
    await stack.sql('DO $$ BEGIN FOR i IN 1..20000 LOOP PERFORM pg_current_xact_id(); COMMIT; END LOOP; END $$');
    await eventually(async () => expect(await age()).toBeGreaterThanOrEqual(20_000));
    expect(await finding()).toMatch(new RegExp(`^warn .* end the session with the pid ${rows[0].pid}\\.$`));

    await forgotten.end();
    await eventually(async () => expect(await age()).toBeLessThan(20_000));
    expect(await finding()).toMatch(/^ok /);
  });
});
