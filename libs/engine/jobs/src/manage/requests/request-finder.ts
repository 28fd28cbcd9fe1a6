import { Injectable } from '@nestjs/common';
import {
  ApiError,
  couldBeRequestId,
  fault,
  type FoundRequest,
  type List,
  nowMs,
  quote,
  type Reach,
  REFUSAL_DAYS,
  type RequestQuery,
  toList,
} from '@sluice/contracts';
import { Database, rowsOf, timeInId } from '@sluice/database';
import { JobQueries } from '../reading/job-queries.js';
import { Refusals } from './refusals.js';

const MAX_FOUND = 20;
const MAX_SEARCHED_JOBS = 20_000;
/** The upstream's clock is not ours. */
const CLOCK_SLACK_MS = 3000;

/** SQL for the rows within a reach, as `rowsOf` has it. */
function reachSql(reach: Reach, value: (given: unknown) => string): string {
  if (reach.of === 'everyone') return 'true';
  if (reach.of === 'user') return `user_slug = ${value(reach.user)}`;
  // One department is compared as such, since only then does its index give the jobs in order.
  const [only, ...others] = reach.departments;
  const inDepartments =
    others.length === 0
      ? `department = ${value(only ?? null)}`
      : `department = ANY(${value(reach.departments)}::text[])`;
  if (reach.of === 'departments') return inDepartments;
  const { keyId, department } = reach.ownWork;
  return `user_slug = ${value(reach.user)} AND (${inDepartments} OR key_id = ${value(keyId)} AND department = ${value(department)})`;
}

/** OpenRouter's generation ids begin with their time. */
function timeIn(id: string): number | undefined {
  const seconds = /^gen-(?:[a-z]+-)?(\d{10})-/.exec(id)?.[1];
  return seconds === undefined ? undefined : Number(seconds) * 1000 + CLOCK_SLACK_MS;
}

function notFound(id: string): ApiError {
  const message =
    `No request within your reach has the id ${quote(id)}. Refusals are kept for ${REFUSAL_DAYS} days, unless they come in a flood. ` +
    `An id from the upstream or from Sluice's own tracing is looked for in the latest ${MAX_SEARCHED_JOBS} jobs: for an older one, give a time just after it as "before".`;
  return new ApiError(fault(404, 'request_not_found', message));
}

/** Finds jobs and refusals by any id that somebody may have of them. */
@Injectable()
export class RequestFinder {
  constructor(
    private readonly database: Database,
    private readonly queries: JobQueries,
    private readonly refusals: Refusals,
  ) {}

  /** Newest first, since many requests can share a trace or a caller's id. */
  async find(id: string, { before }: RequestQuery, reach: Reach): Promise<List<FoundRequest>> {
    if (!couldBeRequestId(id)) throw notFound(id);
    const refusals = await this.refusals.find(id, reach, MAX_FOUND + 1);
    let ids = await this.lookUp(id, reach);
    // A trace's other calls can be a run's, which no index has.
    const isSettled = /^(job|line|resp)_/.test(id) || (ids.length + refusals.length > 0 && !/^[\da-f]{32}$/.test(id));
    const beforeMs = before?.getTime() ?? timeIn(id) ?? nowMs() + CLOCK_SLACK_MS;
    if (!isSettled && beforeMs > 0) ids = [...ids, ...(await this.search(id, beforeMs, reach))];
    const rows = await this.database.prisma.anyJob.findMany({ where: { id: { in: ids }, ...rowsOf(reach) } });
    const found = [...(await this.queries.summarise(rows, reach)), ...refusals];
    if (found.length === 0) throw notFound(id);
    // Nobody can hide a request by sending its id as their own.
    const order = (a: FoundRequest, b: FoundRequest): number =>
      Number(b.id === id) - Number(a.id === id) || b.created_at.localeCompare(a.created_at);
    return toList(found.sort(order), MAX_FOUND);
  }

  private lookUp(id: string, reach: Reach): Promise<string[]> {
    return this.idsBy(reach, (value, isInReach) => {
      const by = (column: string): string =>
        `(SELECT id FROM jobs WHERE ${column} = ${value(id)} AND ${isInReach} ORDER BY id DESC LIMIT ${MAX_FOUND + 1})`;
      const ownId = value(id.replace(/^resp_/, 'job_'));
      // References are indexed by their user.
      const columns = ['client_request_id', 'client_trace_id', ...(reach.user === undefined ? [] : ['reference'])];
      return [`SELECT id FROM jobs WHERE id = ${ownId} AND ${isInReach}`, ...columns.map(by)].join(' UNION ');
    });
  }

  /**
   * Every call has these ids, so an index of them would make every call dearer. A bounded number of jobs is read instead: the
   * reach's own latest, and everyone's that began last, among which are lines and jobs that had to wait.
   */
  private search(id: string, beforeMs: number, reach: Reach): Promise<string[]> {
    return this.idsBy(reach, (value, isInReach) => {
      const [wanted, header] = [value(id), value(`-id":${JSON.stringify(id)}`)];
      return `WITH searched AS (
          (SELECT id FROM jobs WHERE group_id IS NULL AND id < ${value(`job_${timeInId(Math.floor(beforeMs) + 1)}`)} AND ${isInReach} ORDER BY id DESC LIMIT ${MAX_SEARCHED_JOBS})
          UNION SELECT id FROM (
            SELECT id, department, user_slug, key_id FROM ended_jobs WHERE began_at <= ${value(new Date(beforeMs).toISOString())} ORDER BY began_at DESC LIMIT ${MAX_SEARCHED_JOBS}
          ) latest WHERE ${isInReach}
          UNION (SELECT job_id FROM open_attempts WHERE ${isInReach} LIMIT ${MAX_SEARCHED_JOBS})
        )
        SELECT id FROM searched s WHERE ${
          /^[\da-f]{32}$/.test(id)
            ? `(SELECT substr(traceparent, 4, 32) FROM all_jobs WHERE id = s.id) = ${wanted} OR`
            : ''
        } EXISTS (SELECT FROM all_attempts WHERE job_id = s.id AND generation_id = ${wanted} OFFSET 0)
          OR (SELECT strpos(headers, ${header}) FROM job_results WHERE id = s.id) > 0
        ORDER BY id DESC LIMIT ${MAX_FOUND + 1}`;
    });
  }

  /** Only this file's own text is put into the SQL. */
  private async idsBy(
    reach: Reach,
    sqlOf: (value: (given: unknown) => string, isInReach: string) => string,
  ): Promise<string[]> {
    const values: unknown[] = [];
    const value = (given: unknown): string => `$${values.push(given)}`;
    const rows = await this.database.report<{ id: string }>(sqlOf(value, reachSql(reach, value)), values);
    return rows.map(({ id }) => id);
  }
}
