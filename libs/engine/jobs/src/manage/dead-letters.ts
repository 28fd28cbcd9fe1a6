import { Injectable } from '@nestjs/common';
import {
  ApiError,
  conflict,
  contentErased,
  couldBeId,
  type DeadLetterCount,
  type DeadLetterFilter,
  type DeadLetterQuery,
  type Fault,
  inPortions,
  type JobSummary,
  type List,
  notFound,
  PART,
  type Reach,
  type ReplayOutcome,
  type Selection,
  toList,
} from '@sluice/contracts';
import { Database, type Rows, rowsOf } from '@sluice/database';
import { Routes } from '@sluice/routing';
import { checkPayers } from '../run/payers.js';
import { reopenJobs } from '../state/job-rows.js';
import { Transitions } from '../state/transitions.js';
import { JobContents } from './reading/job-contents.js';
import { JobQueries, PORTION_JOBS } from './reading/job-queries.js';

const PAGE_JOBS = 500;
const ERASED = contentErased("The job's prompt").fault;

type Page = { id: string; model: string }[];

function whereOf({ cause, model, department, ended_by: endedBy }: DeadLetterFilter = {}): Rows.Prisma.AnyJobWhereInput {
  // In the stored JSON only the code itself can look like this: quotes inside a message are escaped.
  const error = cause === undefined ? undefined : { contains: `"code":"${cause}"` };
  return {
    endedStatus: 'dead_lettered',
    discarded: false,
    model,
    department,
    error,
    finishedAt: endedBy && { lte: endedBy },
  };
}

/** Jobs that have used up their attempts. */
@Injectable()
export class DeadLetters {
  constructor(
    private readonly database: Database,
    private readonly queries: JobQueries,
    private readonly contents: JobContents,
    private readonly transitions: Transitions,
    private readonly routes: Routes,
  ) {}

  /** Newest first. */
  list(query: DeadLetterQuery, reach: Reach): Promise<List<JobSummary>> {
    return inPortions(query, { portion: PORTION_JOBS }, (part) => this.listPortion(part, reach));
  }

  private async listPortion({ after, limit, ...filter }: DeadLetterQuery, reach: Reach): Promise<List<JobSummary>> {
    const rows = await this.database.prisma.anyJob.findMany({
      where: { ...whereOf(filter), AND: rowsOf(reach), id: { lt: after } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(await this.queries.summarise(rows, reach), limit);
  }

  /** With its request, as JSON text. */
  async get(id: string, reach: Reach): Promise<{ summary: JobSummary; request: string | null }> {
    const row = couldBeId(id) && (await this.database.prisma.anyJob.findFirst({ where: { id, ...rowsOf(reach) } }));
    const [summary] = row ? await this.queries.summarise([row], reach) : [];
    if (!row || !summary) throw notFound('job', id);
    if (row.status !== 'dead_lettered')
      throw conflict('not_dead_lettered', `The job is ${row.status}, and no dead letter.`);
    return { summary, request: await this.contents.read(summary, 'request') };
  }

  async count(filter: DeadLetterFilter): Promise<DeadLetterCount> {
    const { _count: count, _max: latest } = await this.database.prisma.anyJob.aggregate({
      where: whereOf(filter),
      _count: true,
      _max: { finishedAt: true },
    });
    return { count, ended_by: latest.finishedAt?.toISOString() ?? null };
  }

  /** Throws the reason if it cannot run. */
  async replayOne(id: string, model: string | undefined, reach: Reach): Promise<void> {
    if ((await this.get(id, reach)).summary.prompt_erased) throw contentErased("The job's prompt");
    const [reason] = (await this.replay({ ids: [id] }, model)).left;
    if (reason) throw conflict(reason.code, reason.message);
  }

  /** Gives a fresh set of attempts to each that still has its prompt, its payer and its model. */
  async replay(selection: Selection, model: string | undefined): Promise<ReplayOutcome> {
    if (model !== undefined) await this.routes.assertUsable(model);
    const left = new Map<string, ReplayOutcome['left'][number]>();
    const modelFaults = new Map<string, Fault | undefined>();
    const count = await this.inPages(selection, async (page) => {
      const models = new Map(page.map((job) => [job.id, model ?? job.model]));
      for (const name of models.values())
        if (!modelFaults.has(name)) modelFaults.set(name, await this.faultOfModel(name));
      return this.database.transaction(async (transaction) => {
        const jobs = await this.transitions.lock(transaction, [...models.keys()]);
        const refusalOf = await checkPayers(transaction, jobs.all);
        const ids: string[] = [];
        for (const job of jobs.all.filter(({ status }) => status === 'dead_lettered')) {
          const reason =
            job.erased & PART.prompt ? ERASED : (refusalOf(job) ?? modelFaults.get(models.get(job.id) ?? ''));
          if (reason) {
            const {
              code,
              message = reason.message,
              count: earlier = 0,
            } = { ...left.get(reason.code), code: reason.code };
            left.set(code, { code, message, count: earlier + 1 });
            continue;
          }
          job.replyTo = null;
          jobs.move(job, { to: 'queued', failures: 0, delayMs: 0, triedModels: [] });
          ids.push(job.id);
        }
        reopenJobs(transaction, ids, model);
        this.transitions.write(transaction, jobs);
        return ids.length;
      });
    });
    return { count, left: [...left.values()] };
  }

  /** Takes them off the list. Their owners still see how they ended. */
  discard(selection: Selection): Promise<number> {
    return this.inPages(selection, async (page) => {
      const ids = page.map(({ id }) => id);
      return (
        await this.database.prisma.endedJob.updateMany({
          where: { status: 'dead_lettered', discarded: false, id: { in: ids } },
          data: { discarded: true },
        })
      ).count;
    });
  }

  private async faultOfModel(name: string): Promise<Fault | undefined> {
    try {
      await this.routes.assertUsable(name);
      return undefined;
    } catch (error) {
      if (error instanceof ApiError && error.fault.status < 500) return error.fault;
      throw error;
    }
  }

  /** Goes by id, so that a job that dies again meanwhile is not met twice. */
  private async inPages({ ids, filter }: Selection, change: (page: Page) => Promise<number>): Promise<number> {
    let count = 0;
    for (let after: string | undefined = ''; after !== undefined;) {
      const page: Page = await this.database.prisma.anyJob.findMany({
        where: { ...whereOf(filter), discarded: ids ? undefined : false, id: { gt: after, in: ids } },
        select: { id: true, model: true },
        orderBy: { id: 'asc' },
        take: PAGE_JOBS,
      });
      if (page.length > 0) count += await change(page);
      after = page[PAGE_JOBS - 1]?.id;
    }
    return count;
  }
}
