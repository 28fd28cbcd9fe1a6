import { Injectable } from '@nestjs/common';
import {
  conflict,
  contentErased,
  couldBeId,
  type DeadLetterFilter,
  type DeadLetterQuery,
  inPortions,
  type JobSummary,
  type List,
  notFound,
  PART,
  type Reach,
  type Selection,
  toList,
} from '@sluice/contracts';
import { Database, type Rows, rowsOf } from '@sluice/database';
import { checkPayers } from '../run/payers.js';
import { reopenJobs } from '../state/job-rows.js';
import { Transitions } from '../state/transitions.js';
import { JobContents } from './job-contents.js';
import { JobQueries, PORTION_JOBS } from './job-queries.js';

const PAGE_JOBS = 500;

function whereOf({ cause, model, department }: DeadLetterFilter = {}): Rows.Prisma.AnyJobWhereInput {
  // In the stored JSON only the code itself can look like this: quotes inside a message are escaped.
  const error = cause === undefined ? undefined : { contains: `"code":"${cause}"` };
  return { endedStatus: 'dead_lettered', discarded: false, model, department, error };
}

/** Jobs that have used up their attempts. */
@Injectable()
export class DeadLetters {
  constructor(
    private readonly database: Database,
    private readonly queries: JobQueries,
    private readonly contents: JobContents,
    private readonly transitions: Transitions,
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

  /** Throws the reason for which `replay` would leave it out. */
  async assertReplayable(id: string, reach: Reach): Promise<void> {
    if ((await this.get(id, reach)).summary.prompt_erased) throw contentErased("The job's prompt");
    const select = { department: true, userSlug: true, keyId: true };
    const {
      department,
      userSlug: user,
      keyId,
    } = await this.database.prisma.job.findUniqueOrThrow({ where: { id }, select });
    const caller = { department, user, keyId };
    const refusal = (await checkPayers(this.database, [caller]))(caller);
    if (refusal) throw conflict(refusal.code, refusal.message);
  }

  /** Gives each that still has its prompt and its payer a fresh set of attempts, and returns how many there were. */
  replay(selection: Selection, model: string | undefined): Promise<number> {
    return this.inPages(selection, (ids) =>
      this.database.transaction(async (transaction) => {
        const jobs = await this.transitions.lock(transaction, ids);
        const refusalOf = await checkPayers(transaction, jobs.all);
        const dead = jobs.all.filter(
          (job) => job.status === 'dead_lettered' && (job.erased & PART.prompt) === 0 && !refusalOf(job),
        );
        for (const job of dead) {
          job.replyTo = null;
          jobs.move(job, { to: 'queued', failures: 0, delayMs: 0, triedModels: [] });
        }
        reopenJobs(
          transaction,
          dead.map(({ id }) => id),
          model,
        );
        this.transitions.write(transaction, jobs);
        return dead.length;
      }),
    );
  }

  /** Takes them off the list. Their owners still see how they ended. */
  discard(selection: Selection): Promise<number> {
    return this.inPages(selection, async (ids) => {
      return (
        await this.database.prisma.endedJob.updateMany({
          where: { status: 'dead_lettered', discarded: false, id: { in: ids } },
          data: { discarded: true },
        })
      ).count;
    });
  }

  /** Goes by id, so that a job that dies again meanwhile is not met twice. */
  private async inPages({ ids, filter }: Selection, change: (ids: string[]) => Promise<number>): Promise<number> {
    let count = 0;
    for (let after: string | undefined = ''; after !== undefined;) {
      const page: { id: string }[] = await this.database.prisma.anyJob.findMany({
        where: { ...whereOf(filter), discarded: ids ? undefined : false, id: { gt: after, in: ids } },
        select: { id: true },
        orderBy: { id: 'asc' },
        take: PAGE_JOBS,
      });
      if (page.length > 0) count += await change(page.map(({ id }) => id));
      after = page[PAGE_JOBS - 1]?.id;
    }
    return count;
  }
}
