import {
  asObject,
  type Endpoint,
  isText,
  isTooDeep,
  type JobStatus,
  type Nanos,
  tryParseJson,
} from '@sluice/contracts';
import { type Queryable, statement } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import type { ItemId } from '../state/wakeups.js';

const PAGE = { wakeups: 500, bytes: 8 * 2 ** 20 };

/** A wakeup, with what has become of its item. */
export interface Arrival extends Partial<ItemId> {
  id: bigint;
  /** False for an item that has already been dealt with, as when its input came before its deadline. */
  isOpen: boolean;
  value: string | null;
  jobStatus: JobStatus | null;
  endpoint: Endpoint;
  result: string | null;
  error: string | null;
  costNanos: Nanos;
}

const READ = statement<Arrival>(
  'read_run_arrivals',
  `SELECT id, step, item, round, "isOpen", value, "jobStatus", endpoint, result, error, "costNanos" FROM (
     SELECT *, sum(size) OVER (ORDER BY id) - size AS bytes_before FROM (
       SELECT w.id, w.step, w.item, w.round, i.state IS NOT NULL AS "isOpen", i.value, j.status AS "jobStatus", j.endpoint, j.result, j.error,
         coalesce(j.cost_nanos, 0) AS "costNanos", coalesce(octet_length(i.value), octet_length(j.result), 0) AS size
       FROM (SELECT * FROM run_wakeups WHERE run_id = $runId AND due_at <= now() ORDER BY due_at LIMIT ${PAGE.wakeups}) w
       LEFT JOIN LATERAL (
         SELECT * FROM run_items WHERE run_id = $runId AND step = w.step AND item = w.item AND round = w.round AND state = 'open' OFFSET 0
       ) i ON true
       LEFT JOIN LATERAL (
         -- An answer that is reused was paid for by an earlier run.
         SELECT status, endpoint, result, error,
           CASE WHEN e.group_id = $runId THEN cost_nanos END AS cost_nanos
         FROM ended_jobs e JOIN jobs USING (id) LEFT JOIN job_results USING (id) WHERE id = i.job_id AND i.value IS NULL OFFSET 0
       ) j ON true
     ) arrival
   ) page WHERE bytes_before < ${PAGE.bytes} ORDER BY id`,
);

export function readArrivals(source: Queryable, runId: string): Promise<Arrival[]> {
  return source.query(READ, { runId });
}

/** What a call gives to later steps, as JSON text. */
export function callValue(endpoint: Endpoint, result: string, withBody: boolean): string {
  const answer = asObject(JSON.parse(result));
  const text = ADAPTERS[endpoint].writing?.textsOf(answer)[0]?.text ?? (isText(answer.text) ? answer.text : '');
  // Models like to put JSON in a code fence.
  const bare = text.trim().replace(/^```\w{0,20}|```$/g, '');
  const json = isTooDeep(bare) || !bare.isWellFormed() || tryParseJson(bare) === undefined ? 'null' : bare;
  return `{"text":${JSON.stringify(text)},"json":${json}${withBody ? `,"body":${result}` : ''}}`;
}
