import { expect, test } from '@jest/globals';
import { Queue } from 'bullmq';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chat, MODEL } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { describeNeeding } from '../support/needs.js';
import { ROOT } from '../support/processes.js';
import { useStack } from '../support/use-stack.js';

const MIGRATIONS = join(ROOT, 'prisma/migrations');

describeNeeding(['redis'], 'Jobs that release 0.1.0 left waiting', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });

  /** Empties the database, and gives it that release's tables. */
  async function goBack() {
    await stack.sql('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    await stack.sql(`CREATE TABLE _prisma_migrations (id text, checksum text, migration_name text,
      finished_at timestamptz DEFAULT now(), rolled_back_at timestamptz, applied_steps_count int)`);
    for (const name of readdirSync(MIGRATIONS).filter((one) => one.startsWith('20261221'))) {
      await stack.sql(readFileSync(join(MIGRATIONS, name, 'migration.sql'), 'utf8'));
      await stack.sql('INSERT INTO _prisma_migrations (migration_name) VALUES ($1)', [name]);
    }
  }

  test('finish from every gate and from its queue, each with one call', async () => {
    await goBack();
    const caller = { department: 'tides', user: 'ada', keyId: 'key_1' };
    const [budget, limit] = [`department/${caller.department}/month`, `limit/user/${caller.user}`];
    await stack.sql(`INSERT INTO departments (slug) VALUES ('tides');
      INSERT INTO users (slug, department) VALUES ('ada', 'tides');
      INSERT INTO api_keys (id, user_slug, hash, hint) VALUES ('key_1', 'ada', '', '');
      INSERT INTO budgets (scope, subject, period, limit_nanos) VALUES ('department', 'tides', 'month', 1e9);
      INSERT INTO rate_limits (id, limits, waiting) VALUES ('user/ada', '{"max_concurrent":1}', true)`);
    await stack.sql('INSERT INTO rate_limits (id, waiting) VALUES ($1, true)', [`model/${MODEL}:nitro`]);
    await stack.sql("INSERT INTO outages (id, code, message, probe_at) VALUES ('account/openrouter', '', '', now())");
    const atBudget = { status: 'waiting_for_budget', waiting_on: budget, needed_nanos: 100_000 };
    // The columns as that release wrote them. The last three have no gate: two are in its queue, and one was lost from it.
    const rows = [
      { gate: 'backlog' },
      { gate: limit },
      { gate: `limit/model/${MODEL}:nitro`, passes: limit },
      { gate: 'outage/account/openrouter' },
      { gate: `outage/model/${MODEL}` },
      { gate: 'cache/0123abcd' },
      { ...atBudget, waiting_for: 'holds' },
      { ...atBudget, waiting_for: 'limit' },
      { passes: limit },
      {},
      {},
    ].map((own, index) => ({
      ...{ id: `job_${String(index).padStart(26, '0')}`, status: 'queued', ticket: 2, request: JSON.stringify(chat()) },
      ...own,
    }));
    const plant = (planted) =>
      stack.sql(
        `INSERT INTO jobs (id, status, ticket, gate, passes, waiting_on, waiting_for, needed_nanos, request, batch_id, batch_line,
           pool, endpoint, model, department, user_slug, key_id, on_budget_exhausted, flow, run_at)
         SELECT id, status, ticket, gate, passes, waiting_on, waiting_for, needed_nanos, request, batch_id, batch_line,
           coalesce(pool, 'standard'), '/v1/chat/completions', $2, $3::text, $4::text, $5, 'wait', $3 || '/' || $4 || '/' || coalesce(batch_id, ''), now()
         FROM json_populate_recordset(NULL::jobs, $1)`,
        [JSON.stringify(planted), MODEL, caller.department, caller.user, caller.keyId],
      );
    await plant(rows);
    const queue = new Queue('standard', { prefix: 'sluice', connection: { url: stack.redis.url } });
    for (const [{ id }, priority] of [
      [rows[8], 1],
      [rows[9], 2 ** 20],
    ] as const)
      await queue.add('jobs', { tickets: [{ jobId: id, number: 2 }] }, { priority, removeOnComplete: true });
    await queue.close();

    const batch = `batch_${'1'.repeat(32)}`;
    await stack.sql(
      `INSERT INTO batches (id, status, paused, total_lines, fed_lines, department, user_slug, key_id, endpoint, completion_window,
         on_budget_exhausted, input_file_id, output_life_seconds, in_progress_at, expires_at)
       VALUES ($1, 'in_progress', true, 1, 1, 'tides', 'ada', 'key_1', '/v1/chat/completions', '24h', 'wait', 'file-1', 3600, now(), now() + interval '1 day')`,
      [batch],
    );
    await stack.sql(
      `INSERT INTO batch_lines (batch_id, number, custom_id, model, request) VALUES ($1, 1, '"q0"', $2, $3)`,
      [batch, MODEL, JSON.stringify(chat())],
    );
    const line = { id: `${batch.replace('batch_', 'line_')}_000001`, batch_id: batch, batch_line: 1, pool: 'batch' };
    await plant([{ ...line, status: 'queued', ticket: 2, gate: `batch/${batch}` }]);

    const calls = stack.watchCalls();
    expect(await stack.command(['migrate'])).toMatchObject({ status: 0 });
    await Promise.all([stack.addGateway(), stack.addWorker()]);
    for (const { id } of rows)
      await eventually(async () =>
        expect(await stack.sql('SELECT id, status FROM all_jobs WHERE id = $1', [id])).toEqual([
          { id, status: 'succeeded' },
        ]),
      );
    expect(calls).toHaveLength(rows.length);
    await stack.admin.post(`/batches/${batch}/resume`);
    await eventually(async () =>
      expect(await stack.admin.get(`/batches/${batch}`)).toMatchObject({
        status: 'completed',
        request_counts: { completed: 1 },
      }),
    );
    expect(calls).toHaveLength(rows.length + 1);
    await stack.ledgerMatchesBill();
  });
});
