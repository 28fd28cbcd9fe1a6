import { Injectable } from '@nestjs/common';
import { type Pool, POOLS, type QueueView } from '@sluice/contracts';
import { byKeySql, Database, statement } from '@sluice/database';
import { LIVE_WORKERS_SQL } from '@sluice/runtime';
import { isAtGateSql } from '../state/gate.js';

type State = 'running' | 'ready' | 'scheduled' | 'throttled' | 'waiting_for_budget' | 'halted' | 'away';

/**
 * A batch's unfed lines share the fate of those that are jobs: they are held up only if none of those can move.
 * A batch whose file is to be read or written counts as one job, since that needs a worker too. So do lines that are away, once
 * nobody has looked after them for a minute.
 */
const COUNT_WORK = statement<{
  pool: Pool;
  state: State;
  count: number;
  oldestSeconds: number | null;
  isPaused: boolean;
}>(
  'count_work',
  `WITH job AS (
     SELECT pool, split_part(flow, '/', 3) AS group_id, state, count(*), min(run_at) AS oldest FROM (
       SELECT pool, flow, run_at, CASE WHEN status = 'waiting_for_budget' THEN status WHEN ${isAtGateSql('group')} THEN 'halted'
         WHEN NOT (${isAtGateSql('backlog')} OR ${isAtGateSql('memory')}) THEN 'throttled'
         WHEN run_at > now() THEN 'scheduled' ELSE 'ready' END AS state FROM open_jobs WHERE gate IS NOT NULL
       UNION ALL SELECT pool, flow, run_at, 'ready' FROM open_jobs WHERE status = 'queued' AND gate IS NULL
       UNION ALL SELECT pool, flow, run_at, 'running' FROM open_attempts a JOIN open_jobs j ON ${byKeySql('j.id', 'a.job_id')} AND j.attempt = a.number WHERE NOT is_detached
       UNION ALL SELECT pool, flow, created_at, 'away' FROM away_lines
     ) work GROUP BY 1, 2, 3
   ), active AS (
     SELECT *, outcome IS NOT NULL OR in_progress_at IS NULL AS needs_files FROM groups JOIN batches USING (id)
     WHERE kind = 'batch' AND finished_at IS NULL
   ), work AS (
     SELECT pool, CASE WHEN b.paused AND state NOT IN ('running', 'away') THEN 'halted' ELSE state END AS state, count, oldest
     FROM job LEFT JOIN active b ON b.id = job.group_id
     UNION ALL
     SELECT 'batch', CASE WHEN needs_files THEN 'ready' WHEN paused THEN 'halted' ELSE coalesce(
         (SELECT state FROM job WHERE group_id = b.id AND state <> 'running'
          ORDER BY array_position(ARRAY['throttled', 'waiting_for_budget', 'halted', 'ready', 'scheduled', 'away'], state) LIMIT 1), 'ready') END,
       CASE WHEN needs_files OR completed_lines + failed_lines = total_lines THEN 1 ELSE total_lines - job_count END, NULL
     FROM active b
     UNION ALL
     SELECT 'batch', 'ready', 1, NULL WHERE EXISTS (SELECT FROM upstream_batches WHERE next_at < now() - interval '1 minute')
       OR EXISTS (SELECT FROM groups WHERE kind = 'trial' AND finished_at IS NULL AND NOT paused AND next_at < now() - interval '1 minute')
       OR (EXISTS (SELECT FROM away_lines WHERE upstream_batch_id = '') AND NOT EXISTS (SELECT FROM ${LIVE_WORKERS_SQL}))
   )
   SELECT pool, state, coalesce(sum(count), 0)::int AS count, extract(epoch FROM now() - min(oldest))::float8 AS "oldestSeconds",
     EXISTS (SELECT FROM paused_pools p WHERE p.pool = pools.pool) AS "isPaused"
   FROM unnest($pools::text[]) AS pools(pool) LEFT JOIN work USING (pool) GROUP BY pool, state`,
);

/** Counts unfinished work from Postgres, so it is right with no worker alive and with an empty Redis. */
@Injectable()
export class QueueCounts {
  constructor(private readonly database: Database) {}

  async read(): Promise<QueueView[]> {
    const rows = await this.database.query(COUNT_WORK, { pools: POOLS });
    return POOLS.map((pool) => {
      const rowOf = (state: State): (typeof rows)[number] | undefined =>
        rows.find((row) => row.pool === pool && row.state === state);
      const countOf = (state: State): number => rowOf(state)?.count ?? 0;
      const paused = rows.some((row) => row.pool === pool && row.isPaused);
      return {
        id: pool,
        object: 'queue',
        paused,
        running: countOf('running'),
        ready: paused ? 0 : countOf('ready'),
        scheduled: countOf('scheduled'),
        throttled: countOf('throttled'),
        waiting_for_budget: countOf('waiting_for_budget'),
        away: countOf('away'),
        halted: countOf('halted') + (paused ? countOf('ready') : 0),
        oldest_ready_seconds: paused ? 0 : Math.max(rowOf('ready')?.oldestSeconds ?? 0, 0),
      };
    });
  }
}
