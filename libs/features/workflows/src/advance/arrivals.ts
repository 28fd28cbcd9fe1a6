import { asObject, type Endpoint, type Fault, isText, isTooDeep, type Nanos, tryParseJson } from '@sluice/contracts';
import { type Queryable, statement } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import type { Awaited } from '../state/step-states.js';
import type { ItemId } from '../state/wakeups.js';
import type { Problem } from './endings.js';

const PAGE = { wakeups: 500, bytes: 8 * 2 ** 20 };

/** A wakeup, with what has become of its item. */
export interface Arrival extends Partial<ItemId> {
  id: bigint;
  /** False for an item that has already been dealt with, as when its input came before its deadline. */
  isOpen: boolean;
  /** Null for a value that was known at once. */
  awaited: Awaited | null;
  /** The input, or a service's answer. */
  value: string | null;
  answeredBy: string | null;
  details: string | null;
  endpoint: Endpoint;
  result: string | null;
  error: string | null;
  costNanos: Nanos;
}

const READ = statement<Arrival>(
  'read_run_arrivals',
  `SELECT id, step, item, round, "isOpen", awaited, value, "answeredBy", details, endpoint, result, error, "costNanos" FROM (
     SELECT *, sum(size) OVER (ORDER BY id) - size AS bytes_before FROM (
       SELECT w.id, w.step, w.item, w.round, i.state IS NOT NULL AS "isOpen", coalesce(i.value, s.answer) AS value, i.answered_by AS "answeredBy", i.details,
         CASE WHEN i.job_id IS NOT NULL THEN 'jobs' WHEN i.deadline IS NOT NULL THEN 'inputs' WHEN i.value IS NULL THEN 'requests' END AS awaited,
         j.endpoint, j.result, coalesce(j.error, s.error) AS error, coalesce(j.cost_nanos, 0) AS "costNanos",
         coalesce(octet_length(i.value), octet_length(j.result), octet_length(s.answer), 0) + coalesce(octet_length(i.details), 0) AS size
       FROM (SELECT * FROM run_wakeups WHERE run_id = $runId AND due_at <= now() ORDER BY due_at LIMIT ${PAGE.wakeups}) w
       LEFT JOIN LATERAL (
         SELECT * FROM run_items WHERE run_id = $runId AND step = w.step AND item = w.item AND round = w.round AND state = 'open' OFFSET 0
       ) i ON true
       LEFT JOIN LATERAL (
         -- An answer that is reused was paid for by an earlier run.
         SELECT endpoint, result, error,
           CASE WHEN e.group_id = $runId THEN cost_nanos END AS cost_nanos
         FROM ended_jobs e JOIN jobs USING (id) LEFT JOIN job_results USING (id) WHERE id = i.job_id AND i.value IS NULL OFFSET 0
       ) j ON true
       LEFT JOIN LATERAL (
         SELECT answer, error FROM service_calls
         WHERE run_id = $runId AND step = i.step AND item = i.item AND round = i.round AND i.job_id IS NULL OFFSET 0
       ) s ON true
     ) arrival
   ) page WHERE bytes_before < ${PAGE.bytes} ORDER BY id`,
);

export function readArrivals(source: Queryable, runId: string): Promise<Arrival[]> {
  return source.query(READ, { runId });
}

/** For an arrival that has brought nothing. */
export function problemOf({ awaited, error }: Arrival): Problem {
  if (awaited === 'inputs') return { code: 'wait_timed_out', message: 'No input came in time.' };
  const { code = 'content_erased', message = 'Its answer has been erased.' } = JSON.parse(
    error ?? '{}',
  ) as Partial<Fault>;
  return { code, message };
}

/** What a call gives to later steps, as JSON text. */
export function callValue(endpoint: Endpoint, result: string, withBody: boolean): string {
  const answer = asObject(JSON.parse(result));
  const text = ADAPTERS[endpoint].writing?.textsOf(answer)[0]?.text ?? (isText(answer.text) ? answer.text : '');
  return textValue(text, withBody ? result : undefined);
}

export function textValue(text: string, body?: string): string {
  // Models like to put JSON in a code fence.
  const bare = text.trim().replace(/^```\w{0,20}|```$/g, '');
  const json = isTooDeep(bare) || !bare.isWellFormed() || tryParseJson(bare) === undefined ? 'null' : bare;
  return `{"text":${JSON.stringify(text)},"json":${json}${body === undefined ? '' : `,"body":${body}`}}`;
}
