import { Injectable } from '@nestjs/common';
import {
  couldBeId,
  type JobStatus,
  type JobSummary,
  type List,
  type Nanos,
  notFound,
  type PageQuery,
  toList,
} from '@sluice/contracts';
import { Database, type Rows, statement } from '@sluice/database';
import { type JobRow, jobView } from './job-views.js';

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

export interface StoredJob {
  summary: JobSummary;
  /** JSON text, as the upstream sent it. */
  result: string | null;
}

/** Whose jobs may be seen. An empty one is an admin's. */
export interface JobOwner {
  user?: string;
}

@Injectable()
export class JobQueries {
  constructor(private readonly database: Database) {}

  /** Another's job is not found, so that its existence stays unknown too. */
  async get(id: string, { user }: JobOwner): Promise<StoredJob> {
    const where = { id, userSlug: user };
    const row = couldBeId(id) && (await this.database.prisma.job.findUnique({ where, omit: { request: true } }));
    const [summary] = row ? await this.summarise([row]) : [];
    if (!row || !summary) throw notFound('job', id);
    return { summary, result: row.result };
  }

  /** Newest first. Batches' lines have ids of another kind, and are left out. */
  async list(
    { after, limit, status }: PageQuery & { status?: JobStatus },
    { user }: JobOwner,
  ): Promise<List<JobSummary>> {
    const rows = await this.database.prisma.job.findMany({
      where: { id: { gt: 'job_', lt: after !== undefined && after < 'jobz' ? after : 'jobz' }, userSlug: user, status },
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
}
