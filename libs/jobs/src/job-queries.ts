import { Injectable } from '@nestjs/common';
import {
  couldBeId,
  type JobSearch,
  type JobSummary,
  type List,
  type Nanos,
  notFound,
  toList,
  type Viewer,
} from '@sluice/contracts';
import { Database, type Rows, rowsOf, statement } from '@sluice/database';
import { type JobRow, jobView } from './job-views.js';
import { REQUEST_SQL } from './line-jobs.js';

const MAX_LISTED_ATTEMPTS = 100;

const LIST_ATTEMPTS = statement<Rows.Attempt & { jobCostNanos: Nanos }>(
  'list_attempts',
  `SELECT a.* FROM unnest($1::text[]) AS job(id) CROSS JOIN LATERAL (
     SELECT job_id AS "jobId", number, model, upstream, provider, generation_id AS "generationId", prompt_tokens AS "promptTokens",
       completion_tokens AS "completionTokens", hold_nanos AS "holdNanos", cost_nanos AS "costNanos", charge, error,
       started_at AS "startedAt", finished_at AS "finishedAt", (sum(cost_nanos) OVER ())::bigint AS "jobCostNanos"
     FROM attempts WHERE job_id = job.id ORDER BY number DESC LIMIT ${MAX_LISTED_ATTEMPTS}
   ) a ORDER BY number`,
);

const READ_REQUEST = statement<{ request: string | null }>(
  'read_request',
  `SELECT ${REQUEST_SQL} AS request FROM jobs j WHERE id = $1`,
);

export interface StoredJob {
  summary: JobSummary;
  /** JSON text, as the upstream sent it. */
  result: string | null;
}

@Injectable()
export class JobQueries {
  constructor(private readonly database: Database) {}

  /** Another's job is not found, so that its existence stays unknown too. */
  async get(id: string, viewer: Viewer): Promise<StoredJob> {
    const where = { id, ...rowsOf(viewer) };
    const row = couldBeId(id) && (await this.database.prisma.job.findUnique({ where, omit: { request: true } }));
    const [summary] = row ? await this.summarise([row]) : [];
    if (!row || !summary) throw notFound('job', id);
    return { summary, result: row.result };
  }

  async content(id: string, viewer: Viewer): Promise<{ request: string | null; result: string | null }> {
    const { result } = await this.get(id, viewer);
    const [row] = await this.database.query(READ_REQUEST, [id]);
    return { request: row?.request ?? null, result };
  }

  /** Newest first. A batch's lines have ids of their own kind, and are listed only when it is named. */
  async list(
    { after, limit, status, department, user, batch_id: batchId }: JobSearch,
    viewer: Viewer,
  ): Promise<List<JobSummary>> {
    const prefix = batchId === undefined ? 'job_' : `${batchId.replace('batch_', 'line_')}_`;
    const rows = await this.database.prisma.job.findMany({
      where: {
        ...{ status, department, userSlug: user, id: { gt: prefix, lt: `${prefix}z` } },
        AND: [rowsOf(viewer), { id: { lt: after } }, await this.shortcutTo(status)],
      },
      omit: { request: true, result: true },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(await this.summarise(rows), limit);
  }

  async summarise(rows: JobRow[]): Promise<JobSummary[]> {
    const ids = rows.filter(({ attempt }) => attempt > 0).map(({ id }) => id);
    const attempts = ids.length === 0 ? [] : await this.database.query(LIST_ATTEMPTS, [ids]);
    const byJob = Map.groupBy(attempts, ({ jobId }) => jobId);
    return rows.map((row) => {
      const own = byJob.get(row.id) ?? [];
      return jobView(row, own, own[0]?.jobCostNanos ?? 0n);
    });
  }

  /** These two statuses have no index of their own, which every job would pay for, but can be reached through others. */
  private async shortcutTo(status: JobSearch['status']): Promise<Rows.Prisma.JobWhereInput> {
    if (status === 'queued') return { OR: [{ gate: { not: null } }, { gate: null, status }] };
    if (status !== 'running') return {};
    const holds = await this.database.prisma.hold.findMany({ select: { jobId: true }, take: 20_000 });
    return { id: { in: holds.map(({ jobId }) => jobId) } };
  }
}
