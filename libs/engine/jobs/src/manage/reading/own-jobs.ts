import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type JobListQuery, type JobSummary, type KeyReach, type List, PART, toList } from '@sluice/contracts';
import { Database, rowsOf } from '@sluice/database';
import { jobIdPrefixOf } from '../../state/groups.js';
import { JobConditions, where } from './job-conditions.js';
import { JobQueries } from './job-queries.js';

/** Most searches fill their page from this many of the user's newest jobs. */
const NEAR_JOBS = 5000;

const COLUMNS =
  'id, user_slug, department, key_id, group_id, reference, status, finished_at, coalesce(tags, metadata) AS tags';

/** True if no index has the answer ready, in the list's order. */
export function isSearch(query: Partial<Record<keyof JobListQuery, unknown>>): boolean {
  return [query.tag, query.ended_after, query.ended_before].some((filter) => filter !== undefined);
}

/** A key's list of its jobs. It has no index of its own for tags or end times, since every call would pay for that. */
@Injectable()
export class OwnJobs {
  constructor(
    private readonly database: Database,
    private readonly queries: JobQueries,
    private readonly settings: Settings,
  ) {}

  /** Newest first. */
  async list(query: JobListQuery, reach: KeyReach): Promise<List<JobSummary>> {
    const { run_id: runId, batch_id: id = runId } = query;
    // A group's jobs are found by how their ids begin, so a mere beginning would have everyone's read.
    if (id !== undefined && (await this.database.prisma.group.count({ where: { id, ...rowsOf(reach) } })) === 0)
      return toList([]);
    if (!isSearch(query)) return this.queries.list(query, reach);
    return this.queries.pageOf(await this.find(query, reach), query, reach);
  }

  private async find(query: JobListQuery, reach: KeyReach): Promise<string[]> {
    const { tag, status, reference, after, run_id: runId, batch_id: groupId = runId } = query;
    const { departments, ownWork } = reach;
    const conditions = new JobConditions({ tag, status }, reach, this.settings.timeZone);
    const value = (given: unknown): string => conditions.value(given);
    const prefix = groupId === undefined ? 'job_' : jobIdPrefixOf(groupId);
    const listed = [
      `user_slug = ${value(reach.user)} AND id > ${value(prefix)} AND id < ${value(`${prefix}z`)}`,
      groupId === undefined ? 'group_id IS NULL' : `group_id = ${value(groupId)}`,
      ...(after === undefined ? [] : [`id < ${value(after)}`]),
      ...(reference === undefined ? [] : [`reference = ${value(reference)}`]),
    ];
    const [whole, own] = [`${value(departments)}::text[]`, value(ownWork.department)];
    const matching = [
      ...conditions.all,
      `(department = ANY(${whole}) OR (key_id = ${value(ownWork.keyId)} AND department = ${own}))`,
      ...(query.ended_after ? [`finished_at >= ${value(query.ended_after)}`] : []),
      ...(query.ended_before ? [`finished_at < ${value(query.ended_before)}`] : []),
    ];
    const wanted = query.limit + 1;
    // Sorting by an expression keeps the planner from walking a whole index in the hope of an early match.
    const newestOf = (source: string, more: string[] = []): string =>
      `(SELECT id FROM ${source} job ${where([...listed, ...matching, ...more])} ORDER BY id || '' DESC LIMIT ${wanted})`;
    const read = async (sql: string): Promise<string[]> =>
      (await this.database.report<{ id: string }>(sql, conditions.values)).map(({ id }) => id);

    const walk = `SELECT ${COLUMNS} FROM all_jobs ${where(listed)} ORDER BY id DESC`;
    // A group and a reference have their own indexes, and few jobs.
    if (groupId !== undefined || reference !== undefined) return read(newestOf(`(${walk})`));
    const near = await read(newestOf(`(${walk} LIMIT ${NEAR_JOBS})`));
    if (near.length === wanted || !(await this.hasFarJobs(reach.user, after))) return near;

    // This lets it use the index by which retention finds jobs. `erased` has no other values.
    const byEnd = `department = ANY(${whole} || ${own}::text) AND erased IN (0, ${PART.prompt}, ${PART.result}, ${PART.content})`;
    const open = `(SELECT ${COLUMNS} FROM all_jobs WHERE open_status IS NOT NULL AND ${String(!query.ended_after && !query.ended_before)})`;
    const far = [newestOf('ended_jobs', [byEnd, ...conditions.shortcuts]), newestOf(open)];
    return read(`SELECT id FROM (${far.join(' UNION ALL ')}) far ORDER BY id DESC LIMIT ${wanted}`);
  }

  private async hasFarJobs(userSlug: string, after: string | undefined): Promise<boolean> {
    const far = await this.database.prisma.job.findFirst({
      where: { userSlug, groupId: null, id: { lt: after } },
      orderBy: { id: 'desc' },
      skip: NEAR_JOBS,
      select: { id: true },
    });
    return far !== null;
  }
}
