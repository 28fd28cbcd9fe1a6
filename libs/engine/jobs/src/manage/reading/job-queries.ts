import { Injectable } from '@nestjs/common';
import {
  couldBeId,
  type Fault,
  forbidden,
  inPortions,
  isFinal,
  type JobFilter,
  type JobListQuery,
  type JobSearch,
  type JobSummary,
  type List,
  type Nanos,
  notFound,
  type PageQuery,
  type RawOutputs,
  type Reach,
  toList,
  type Waiting,
} from '@sluice/contracts';
import { Database, type Rows, rowsOf, statement } from '@sluice/database';
import { LargeReads } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { type GroupKind, jobIdPrefixOf } from '../../state/groups.js';
import type { NewJob } from '../../state/new-job.js';
import { Waits } from '../../wait/waits.js';
import { JobContents } from './job-contents.js';
import { type AttemptRow, type GroupedRow, type JobRow, jobView, newJobView, waiterOf } from './job-views.js';

const MAX_LISTED_ATTEMPTS = 100;
export const PORTION_JOBS = 200;

const LIST_ATTEMPTS = statement<AttemptRow & { jobCostNanos: Nanos | null; hasRawOutput: boolean }>(
  'list_attempts',
  `SELECT a.* FROM unnest($ids::text[]) AS job(id) CROSS JOIN LATERAL (
     SELECT job_id AS "jobId", number, kind, raw_output IS NOT NULL AS "hasRawOutput", model, upstream, provider, service, saved_nanos AS "savedNanos", generation_id AS "generationId", prompt_tokens AS "promptTokens",
       completion_tokens AS "completionTokens", hold_nanos AS "holdNanos", cost_nanos AS "costNanos", charge, error,
       started_at AS "startedAt", finished_at AS "finishedAt", (sum(cost_nanos) FILTER (WHERE kind <> 'shadow') OVER ())::bigint AS "jobCostNanos"
     FROM all_attempts WHERE job_id = job.id AND ($withShadows OR kind <> 'shadow') ORDER BY number DESC LIMIT ${MAX_LISTED_ATTEMPTS}
   ) a ORDER BY number`,
);

const READ_HEADERS = statement<{ headers: string | null }>(
  'read_answer_headers',
  'SELECT headers FROM job_results WHERE id = $id',
);

export interface StoredJob {
  summary: JobSummary;
  /** JSON text, as the upstream sent it. */
  result: string | null;
  rawOutputs: RawOutputs;
  fault: Fault | null;
  answerHeaders: string | null;
  responseState: string | null;
}

/** Shadows are for those who oversee a department or more, not for whoever made the call. */
function seesShadows({ user }: Reach): boolean {
  return user === undefined;
}

function withStatus(status: JobSearch['status']): Rows.Prisma.AnyJobWhereInput {
  if (status === undefined) return {};
  return isFinal(status) ? { endedStatus: status } : { openStatus: status };
}

@Injectable()
export class JobQueries {
  constructor(
    private readonly database: Database,
    private readonly waits: Waits,
    private readonly contents: JobContents,
    private readonly largeReads: LargeReads,
    private readonly log: Log,
  ) {}

  /** Another's job is not found, so that its existence stays unknown too. */
  async get(id: string, reach: Reach): Promise<StoredJob> {
    const where = { id, ...rowsOf(reach) };
    const row = couldBeId(id) && (await this.database.prisma.anyJob.findFirst({ where }));
    if (!row) throw notFound('job', id);
    const job = { id, department: row.department, user: row.userSlug };
    await this.addGroupKinds([row]);
    // Its request can be another user's, so only its trial shows its content, and to those who may read that user's.
    const isSealed = (row as GroupedRow).groupKind === 'trial';
    const [attempts, result, [answer]] = await Promise.all([
      this.attemptsOf([row], reach),
      row.status === 'succeeded' && !isSealed ? this.contents.read(job, 'result') : null,
      row.finishedAt && row.groupId === null ? this.database.query(READ_HEADERS, { id }) : [],
    ]);
    const numbers = attempts.filter(({ hasRawOutput }) => hasRawOutput && !isSealed).map(({ number }) => number);
    const readRaws = (): Promise<Rows.Attempt[]> =>
      this.database.prisma.attempt.findMany({
        where: { jobId: id, number: { in: numbers } },
        orderBy: { number: 'asc' },
      });
    const raws = numbers.length === 0 ? [] : await this.largeReads.inTurn(job, readRaws);
    return {
      summary: jobView(
        row,
        attempts,
        attempts[0]?.jobCostNanos ?? 0n,
        (await this.waitsOf([row], new Map([[id, attempts]]))).get(id) ?? null,
      ),
      result,
      fault: row.error === null || isSealed ? null : (JSON.parse(row.error) as Fault),
      answerHeaders: answer?.headers ?? null,
      responseState: row.responseState,
      rawOutputs: raws.map(({ number, rawOutput }) => ({
        attempt: number,
        text: JSON.parse(rawOutput ?? '""') as string,
      })),
    };
  }

  /** For a job that has just been stored. An error would make its caller send it again, and pay twice. */
  async accepted(job: NewJob, reach: Reach): Promise<StoredJob> {
    return this.get(job.id, reach).catch((error: unknown) => {
      this.log.outage('A new job could not be read back', error);
      const { responseState = null } = job;
      return {
        summary: newJobView(job),
        result: null,
        rawOutputs: [],
        fault: null,
        answerHeaders: null,
        responseState,
      };
    });
  }

  async content(id: string, reach: Reach): Promise<StoredJob & { request: string | null }> {
    const job = await this.get(id, reach);
    if (job.summary.trial_id)
      throw forbidden(`This job's prompt and answer are read through its trial, ${job.summary.trial_id}.`);
    return { ...job, request: job.summary.prompt_erased ? null : await this.contents.read(job.summary, 'request') };
  }

  /** Newest first. A batch's lines have ids of their own kind, and are listed only when it is named. */
  list(query: JobListQuery & Partial<JobFilter>, reach: Reach, maxLength?: number): Promise<List<JobSummary>> {
    return inPortions(query, { portion: PORTION_JOBS, maxLength }, (part) => this.listPortion(part, reach));
  }

  private async listPortion(
    {
      after,
      limit,
      status,
      department,
      user,
      reference,
      run_id: runId,
      batch_id: groupId = runId,
    }: JobListQuery & Partial<JobFilter>,
    reach: Reach,
  ): Promise<List<JobSummary>> {
    const prefix = groupId === undefined ? 'job_' : jobIdPrefixOf(groupId);
    const rows = await this.database.prisma.anyJob.findMany({
      where: {
        groupId: groupId === undefined ? null : undefined,
        ...{ department, userSlug: user, reference, id: { gt: prefix, lt: `${prefix}z` } },
        AND: [rowsOf(reach), { id: { lt: after } }, withStatus(status)],
      },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(await this.summarise(rows, reach), limit);
  }

  /** A page of the jobs that a search has found, in its order. `ids` has one more than the limit if there are more. */
  pageOf(ids: string[], query: PageQuery, reach: Reach, maxLength?: number): Promise<List<JobSummary>> {
    const unread = [...ids];
    return inPortions(query, { portion: PORTION_JOBS, maxLength }, async ({ limit }) => {
      const some = unread.splice(0, limit);
      const rows = await this.database.prisma.anyJob.findMany({ where: { id: { in: some } } });
      const byId = new Map(rows.map((row) => [row.id, row]));
      const jobs = await this.summarise(
        some.flatMap((id) => byId.get(id) ?? []),
        reach,
      );
      return { ...toList(jobs), has_more: unread.length > 0 };
    });
  }

  async summarise(rows: JobRow[], reach: Reach): Promise<JobSummary[]> {
    const byJob = Map.groupBy(await this.attemptsOf(rows, reach), ({ jobId }) => jobId);
    await this.addGroupKinds(rows);
    const waits = await this.waitsOf(rows, byJob);
    return rows.map((row) => {
      const own = byJob.get(row.id) ?? [];
      return jobView(row, own, own[0]?.jobCostNanos ?? 0n, waits.get(row.id) ?? null);
    });
  }

  private async addGroupKinds(rows: GroupedRow[]): Promise<void> {
    const ids = [...new Set(rows.flatMap(({ groupId }) => groupId ?? []))];
    if (ids.length === 0) return;
    const groups = await this.database.prisma.group.findMany({
      where: { id: { in: ids } },
      select: { id: true, kind: true },
    });
    const kinds = new Map(groups.map(({ id, kind }) => [id, kind as GroupKind]));
    for (const row of rows) row.groupKind = kinds.get(row.groupId ?? '');
  }

  private waitsOf(rows: JobRow[], attempts: Map<string, AttemptRow[]>): Promise<Map<string, Waiting>> {
    return this.waits.of(
      new Map(rows.flatMap((row) => (row.finishedAt ? [] : [[row.id, waiterOf(row, attempts.get(row.id) ?? [])]]))),
    );
  }

  private async attemptsOf(rows: JobRow[], reach: Reach): Promise<NonNullable<typeof LIST_ATTEMPTS.row>[]> {
    const ids = rows.filter(({ attempt }) => attempt > 0).map(({ id }) => id);
    return ids.length === 0 ? [] : this.database.query(LIST_ATTEMPTS, { ids, withShadows: seesShadows(reach) });
  }
}
