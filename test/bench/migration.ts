import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/processes.js';
import { Stack } from '../support/stack.js';
import { KEEP_ALL } from './support/history.js';
import { report, secondsFor } from './support/measure.js';
import { withStarted } from './support/rig.js';

const JOBS = Number(process.env.SLUICE_BENCH_JOBS ?? 1_000_000);

/**
 * Finished jobs over 30 days, in 0.2.0's tables. Of each 5,000, 1,000 are a batch's lines and 500 are the calls of 100 runs.
 * Each has 1 kB of request and of result. A line's request is in `batch_lines`.
 */
const HISTORY = `
  INSERT INTO departments (slug) SELECT 'd' || n FROM generate_series(0, 19) n;
  INSERT INTO users (slug, department) SELECT 'u' || n, 'd' || n % 20 FROM generate_series(0, 499) n;
  INSERT INTO api_keys (id, user_slug, hash, hint) SELECT 'key_u' || n, 'u' || n, md5(n::text), 'abcd' FROM generate_series(0, 499) n;
  CREATE TEMP VIEW work AS
    SELECT coalesce(replace(parent, 'batch_', 'line_') || '_' || lpad(line::text, 6, '0'), 'job_' || lpad(n::text, 32, '0')) AS id,
      kind, parent, line, 'd' || first % 20 AS department, 'u' || first % 500 AS user_slug, 'key_u' || first % 500 AS key_id,
      now() - (${JOBS} - n)::float8 / ${JOBS} * interval '30 days' AS at, n % 9973 * 1000 AS nanos, 'openai/gpt-4o-mini' AS model,
      '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"' || repeat(md5(n::text), 29) || '"}]}' AS request,
      '{"choices":[{"message":{"role":"assistant","content":"' || repeat(md5((-n)::text), 30) || '"}}]}' AS result
    FROM generate_series(0, ${JOBS} - 1) n,
      LATERAL (SELECT CASE WHEN n % 5000 < 1000 THEN 'batch' WHEN n % 5000 < 1500 THEN 'run' END AS kind) a,
      LATERAL (SELECT CASE kind WHEN 'batch' THEN n % 1000 + 1 WHEN 'run' THEN n % 5 + 1 END AS line) b,
      LATERAL (SELECT CASE kind WHEN 'batch' THEN n / 5000 WHEN 'run' THEN n / 5 ELSE n END AS first) c,
      LATERAL (SELECT kind || '_' || lpad(first::text, 32, '0') AS parent) d;
  INSERT INTO jobs (id, status, pool, endpoint, model, department, user_slug, key_id, on_budget_exhausted, flow, attempt, claim_id,
      created_at, run_at, finished_at, request, result, batch_id, batch_line)
    SELECT id, 'succeeded', CASE kind WHEN 'batch' THEN 'batch' WHEN 'run' THEN 'standard' ELSE 'realtime' END, '/v1/chat/completions', model,
      department, user_slug, key_id, 'wait', department || '/' || user_slug || '/' || coalesce(parent, ''), 1, md5(id), at, at, at,
      CASE WHEN kind IS DISTINCT FROM 'batch' THEN request END, result, parent, line FROM work;
  INSERT INTO attempts (job_id, number, model, provider, generation_id, prompt_tokens, completion_tokens, hold_nanos, cost_nanos, charge,
      started_at, lease_expires_at, finished_at)
    SELECT id, 1, model, 'OpenAI', 'gen-' || md5(id), 250, 250, 1e7, nanos, 'confirmed', at, at, at FROM work;
  INSERT INTO ledger (job_id, attempt, kind, amount_nanos, hold_nanos, unconfirmed, day, department, user_slug, key_id, model, created_at, batch_id)
    SELECT id, 1, 'charge', nanos, 1e7, false, at, department, user_slug, key_id, model, at, parent FROM work;
  INSERT INTO job_costs SELECT id, at, nanos, 'succeeded', department, user_slug, key_id, parent, model, model, NULL FROM work;
  INSERT INTO batch_lines (batch_id, number, custom_id, model, request)
    SELECT parent, line, '"q' || line || '"', model, request FROM work WHERE kind = 'batch';
  INSERT INTO batches (id, status, outcome, department, user_slug, key_id, endpoint, completion_window, on_budget_exhausted, input_file_id,
      output_life_seconds, total_lines, fed_lines, completed_lines, created_at, expires_at, finished_at)
    SELECT parent, 'completed', 'completed', department, user_slug, key_id, '/v1/chat/completions', '24h', 'wait', 'file-' || md5(parent),
      2592000, 1000, 1000, 1000, at, at, at FROM work WHERE kind = 'batch' AND line = 1;
  INSERT INTO runs (id, status, outcome, department, user_slug, key_id, pool, job_count, created_at, finished_at, steps)
    SELECT parent, 'succeeded', 'succeeded', department, user_slug, key_id, 'standard', 5, at, at,
      (SELECT steps FROM runs WHERE status = 'succeeded' LIMIT 1) FROM work WHERE kind = 'run' AND line = 1;
  INSERT INTO run_items (run_id, step, item, round, state, job_id, request_hash)
    SELECT parent, 'draft', line - 1, 0, 'done', id, md5(id) FROM work WHERE kind = 'run'`;

/** Sluice must be stopped for as long as `sluice migrate` takes, and its own start. */
export function migration() {
  return withStarted(async (keep) => {
    const stack = keep(new Stack('embedded'));
    stack.postgres = await EmbeddedPostgres.start(new DataFolder(stack.folder));
    await stack.start({ workers: 0, config: KEEP_ALL, env: { DATABASE_URL: stack.postgres.url } });
    await stack.sql(readFileSync(join(ROOT, 'test/upgrades/releases/0.2.0/database.sql'), 'utf8'));
    for (const sql of [HISTORY, 'VACUUM ANALYZE', 'CHECKPOINT']) await stack.sql(sql);
    const megabytes = async () =>
      (await stack.sql('SELECT pg_database_size(current_database())::float8 / 2 ^ 20 AS size'))[0].size;
    report(`The database of 0.2.0, with ${JOBS.toLocaleString('en-US')} finished jobs`, await megabytes(), 'MB');

    const migrating = await secondsFor(async () => {
      const { status, stderr } = await stack.command(['migrate']);
      assert.equal(status, 0, stderr);
    });
    const starting = await secondsFor(() => stack.addWorker());
    assert.equal((await stack.admin.get(`/jobs/line_${'0'.repeat(32)}_000001`)).status, 'succeeded');
    report('The database afterwards', await megabytes(), 'MB');
    report('sluice migrate', migrating, 's');
    report('Stopped, until Sluice listens again', migrating + starting, 's', { atMost: 300 });
  });
}
