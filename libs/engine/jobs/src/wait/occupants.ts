import { nowMs, type Pool } from '@sluice/contracts';
import { type Queryable, statement } from '@sluice/database';
import { CALL_SUBJECTS_SQL, CALLS_IN_FLIGHT_SQL } from '../throttling/index.js';
import { Capacity } from './order/capacity.js';
import { tenantOf } from './order/tenant.js';
import { openJobSql } from './waiting-jobs.js';

/** A job that has some of what a budget or a limit allows. */
export interface Occupant {
  pool: Pool;
  flow: string;
  nanos: number;
  ageMs: number;
}

const READ_OCCUPANTS = statement<Occupant & { subject: string }>(
  'read_occupants',
  `SELECT call.subject, coalesce(j.pool, (SELECT pool FROM jobs WHERE id = call.job_id)) AS pool,
     -- A call can outlast its job.
     coalesce(j.flow, department || '/' || user_slug || '/') AS flow, call.nanos, call."ageMs" FROM (
     SELECT subject, job_id, department, user_slug, hold_nanos::float8 AS nanos, (extract(epoch FROM now() - started_at) * 1000)::float8 AS "ageMs"
     FROM ${CALLS_IN_FLIGHT_SQL}
     CROSS JOIN unnest(${CALL_SUBJECTS_SQL} || ARRAY['batch/' || group_id, $everyone]
       || string_to_array('tag/' || replace(tag_subjects, E'\\n', E'\\ntag/'), E'\\n')) AS subject WHERE subject = ANY($subjects) OFFSET 0
   ) call LEFT JOIN ${openJobSql('call.job_id', 'pool, flow')} j ON true`,
);

/** The fleet's calls in flight, by each of these `scope/subject`s that they count towards. `everyone` stands for all. */
export async function readOccupants(
  source: Queryable,
  subjects: string[],
  everyone?: string,
): Promise<Map<string, Occupant[]>> {
  const rows = subjects.length === 0 ? [] : await source.query(READ_OCCUPANTS, { subjects, everyone });
  return Map.groupBy(rows, ({ subject }) => subject);
}

/** A capacity of which `free` is left beside these occupants. */
export function capacityBeside(free: number, occupants: Occupant[], amountOf: (one: Occupant) => number): Capacity {
  const capacity = new Capacity(occupants.reduce((total, one) => total + amountOf(one), free));
  for (const one of occupants) capacity.take(tenantOf(one.pool, one.flow), amountOf(one), nowMs() - one.ageMs);
  return capacity;
}
