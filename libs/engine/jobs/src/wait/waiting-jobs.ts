import { MAX_NANOS, type Nanos, type Pool } from '@sluice/contracts';
import { type Queryable, RowSet, statement, UNFLUSHED_SQL } from '@sluice/database';
import type { NewTicket, Ticket } from '@sluice/runtime/queue';
import { BACKLOG, type Gate, gateColumn, gateIn, givesPass } from '../state/gate.js';
import { tenantOf } from './order/tenant.js';
import type { Flow, WaitingJob } from './order/turns.js';

/** However many flows share a read, it sees this far into each, and so past a few jobs that are too large. */
const LEAST_PAGE_JOBS = 8;
const REOPEN_PAGE_JOBS = 2000;

/** SQL to join one open job. In a plain join, a plan that was made while there were few jobs may read them all. */
export function openJobSql(id: string, columns: string): string {
  return `LATERAL (SELECT ${columns} FROM open_jobs WHERE id = ${id} OFFSET 0)`;
}

/** This and the next step along the index, so their cost does not depend on how many jobs wait. */
const LIST_GATES = statement<{ gate: string }>(
  'list_gates',
  `WITH RECURSIVE gates(gate) AS (
     SELECT ''::text
     UNION ALL
     SELECT next.* FROM gates CROSS JOIN LATERAL (SELECT gate FROM open_jobs WHERE gate > gates.gate ORDER BY gate LIMIT 1) next
   )
   SELECT gate FROM gates WHERE gate <> ''`,
);

const READ_FLOWS = statement<WaitingJob & { pool: Pool; flow: string; pageJobs: number }>(
  'read_flows',
  `WITH RECURSIVE head(pool, flow, run_at) AS (
     SELECT pool, ''::text, NULL::timestamptz(3) FROM unnest($pools::text[]) AS pool
     UNION ALL
     SELECT next.* FROM head CROSS JOIN LATERAL (
       SELECT pool, flow, run_at FROM open_jobs WHERE gate = $gate AND pool = head.pool AND flow > head.flow
       ORDER BY flow, run_at LIMIT 1
     ) next
   ), due AS (
     SELECT pool, flow FROM head WHERE run_at <= now() + $aheadMs * interval '1 ms'
   ), page AS (
     SELECT greatest($jobs::int / greatest(count(*), 1) + 1, ${LEAST_PAGE_JOBS})::int AS size FROM due
   )
   SELECT due.pool, due.flow, page.size AS "pageJobs", job.* FROM due CROSS JOIN page CROSS JOIN LATERAL (
     SELECT id, coalesce(need, 0)::float8 AS need, (extract(epoch FROM now() - run_at) * 1000)::float8 AS "waitedMs" FROM open_jobs
     WHERE gate = $gate AND pool = due.pool AND flow = due.flow AND run_at <= now() + $aheadMs * interval '1 ms'
     ORDER BY run_at, id LIMIT page.size
   ) job`,
);

export interface Wanted {
  pool: Pool;
  flow: string;
  count: number;
}

const WANTED = new RowSet<Wanted>({ pool: ['text', 'pool'], flow: ['text', 'flow'], count: ['int', 'count'] });

/**
 * By count and not by id, so that workers who have read the same flow at once each get jobs of their own. If a crash
 * undoes this, the jobs are simply at their gate again. The rest of the transaction goes unflushed with it.
 */
const TAKE_JOBS = statement<NewTicket>(
  'take_waiting_jobs',
  `WITH taken AS (
     UPDATE open_jobs SET gate = NULL, status = 'queued', passes = CASE WHEN $givesPass THEN concat_ws(E'\\n', passes, $gate::text) ELSE passes END
     WHERE ${UNFLUSHED_SQL} AND id = ANY(ARRAY(
       SELECT next.id FROM ${WANTED.as('wanted')} CROSS JOIN LATERAL (
         SELECT id FROM open_jobs WHERE gate = $gate AND pool = wanted.pool AND flow = wanted.flow AND run_at <= now() AND id <> ALL($passedOver::text[])
         ORDER BY run_at, id LIMIT wanted.count FOR UPDATE SKIP LOCKED
       ) next
     ))
     RETURNING id, ticket, pool, flow, run_at
   )
   SELECT id AS "jobId", ticket AS number, pool, flow FROM taken ORDER BY run_at, id`,
);

/** A gate that opens: for all its jobs, or for those that need no more than this. */
export type Opening = Gate & { upToNeed?: Nanos };

const OPENINGS = new RowSet<Opening>({
  gate: ['text', gateColumn],
  need: ['bigint', ({ upToNeed = MAX_NANOS }) => upToNeed],
});

const REOPEN = statement<{ pool: Pool }>(
  'reopen_gates',
  `UPDATE open_jobs SET gate = '${gateColumn(BACKLOG)}', status = 'queued' WHERE id = ANY(ARRAY(
     SELECT j.id FROM ${OPENINGS.as('opening')} CROSS JOIN LATERAL (
       SELECT id FROM open_jobs WHERE gate = opening.gate AND coalesce(need, 0) <= opening.need LIMIT ${REOPEN_PAGE_JOBS} FOR UPDATE SKIP LOCKED
     ) j LIMIT ${REOPEN_PAGE_JOBS}
   )) RETURNING pool`,
);

const TICKETS = new RowSet<Ticket>({ id: ['text', 'jobId'], ticket: ['int', 'number'] });

/** The status is tested as an expression, so that the planner goes by the id and not by an index of queued jobs. */
const RETURN_TICKETS = statement(
  'return_tickets',
  `UPDATE open_jobs SET gate = '${gateColumn(BACKLOG)}' WHERE id = ANY(ARRAY(
     SELECT j.id FROM ${TICKETS.as('returned')} CROSS JOIN LATERAL (
       SELECT id FROM open_jobs WHERE id = returned.id AND ticket = returned.ticket AND status || '' = 'queued' AND gate IS NULL
       FOR UPDATE SKIP LOCKED
     ) j
   ))`,
);

export async function listGates(source: Queryable): Promise<Gate[]> {
  return (await source.query(LIST_GATES)).flatMap(({ gate }) => gateIn(gate) ?? []);
}

/** About `jobs` of those that are due, spread over all flows, and how soon another is due, if within `aheadMs`. */
export async function readFlows(
  source: Queryable,
  gate: Gate,
  { pools, jobs, aheadMs }: { pools: readonly Pool[]; jobs: number; aheadMs: number },
): Promise<{ flows: Flow[]; nextDueInMs: number }> {
  const flows = new Map<string, Flow>();
  let nextDueInMs = Infinity;
  for (const job of await source.query(READ_FLOWS, { gate: gateColumn(gate), pools, jobs, aheadMs })) {
    if (job.waitedMs < 0) {
      nextDueInMs = Math.min(nextDueInMs, -job.waitedMs);
      continue;
    }
    const name = `${job.pool}/${job.flow}`;
    const flow = flows.get(name) ?? { tenant: tenantOf(job.pool, job.flow), jobs: [], hasMore: false };
    flow.hasMore = flow.jobs.push(job) === job.pageJobs;
    flows.set(name, flow);
  }
  return { flows: [...flows.values()], nextDueInMs };
}

/** Takes each flow's oldest jobs out of the gate, leaving those that were passed over. */
export function takeJobs(source: Queryable, gate: Gate, wanted: Wanted[], passedOver: string[]): Promise<NewTicket[]> {
  return source.query(TAKE_JOBS, {
    gate: gateColumn(gate),
    givesPass: givesPass(gate),
    passedOver,
    ...WANTED.values(wanted),
  });
}

/** Sends those who wait at these gates to the backlog, where they keep their places. Returns their pools. */
export async function reopen(source: Queryable, openings: Opening[]): Promise<Set<Pool>> {
  const pools = new Set<Pool>();
  for (let isFull = openings.length > 0; isFull;) {
    const page = await source.query(REOPEN, OPENINGS.values(openings));
    for (const { pool } of page) pools.add(pool);
    isFull = page.length === REOPEN_PAGE_JOBS;
  }
  return pools;
}

/** Puts jobs that found no slot in the backlog. They keep their places, their passes and their tickets' numbers. */
export async function returnTickets(source: Queryable, tickets: Ticket[]): Promise<void> {
  await source.query(RETURN_TICKETS, TICKETS.values(tickets));
}
