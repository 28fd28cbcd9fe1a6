import { Injectable } from '@nestjs/common';
import { Ledger } from '@sluice/budgets';
import {
  badRequest,
  type ChargeQuery,
  type ChargeView,
  conflict,
  type List,
  notFound,
  toList,
  withMembers,
} from '@sluice/contracts';
import { Database, type Rows } from '@sluice/database';
import { type AttemptId, attemptKey, correctAttempts, readAttempts } from '../state/attempt-rows.js';
import { awaitedFor, entryFor } from '../state/bookings.js';
import { noteCosts } from '../state/job-rows.js';
import { Notices } from '../state/notices.js';
import { Transitions } from '../state/transitions.js';
import { attemptView } from './reading/job-views.js';

function parseChargeId(id: string): AttemptId | undefined {
  const [, jobId, attempt] = /^([\w-]{1,100})\.(\d{1,9})$/.exec(id) ?? [];
  return jobId === undefined ? undefined : { jobId, attempt: Number(attempt) };
}

/** The charges that need an admin's eye: those that are unconfirmed, and those above their hold. */
@Injectable()
export class Charges {
  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly ledger: Ledger,
    private readonly notices: Notices,
  ) {}

  /** Newest first. */
  async list({ flag, after, limit }: ChargeQuery): Promise<List<ChargeView>> {
    const { attempt } = this.database.prisma;
    const last = after === undefined ? undefined : parseChargeId(after);
    if (after !== undefined && !last)
      throw badRequest('invalid_request', 'after: Expected the id of a charge.', 'after');
    const rows = await attempt.findMany({
      where: {
        ...(flag === 'overrun' ? { costNanos: { gt: attempt.fields.holdNanos } } : { charge: 'unconfirmed' }),
        OR: last && [{ jobId: { lt: last.jobId } }, { jobId: last.jobId, number: { lt: last.attempt } }],
      },
      omit: { rawOutput: true },
      orderBy: [{ jobId: 'desc' }, { number: 'desc' }],
      take: limit + 1,
    });
    return toList(await this.viewsOf(rows), limit);
  }

  /** Gives an unconfirmed charge back to its budgets. */
  async writeOff(chargeId: string): Promise<ChargeView> {
    const id = parseChargeId(chargeId);
    if (!id) throw notFound('charge', chargeId);
    await this.database.transaction(async (transaction) => {
      const job = (await this.transitions.lock(transaction, [id.jobId])).get(id.jobId);
      const before = (await readAttempts(transaction, [id])).get(attemptKey(id));
      if (!before) throw notFound('charge', chargeId);
      if (before.charge === 'written_off') return;
      if (before.charge !== 'unconfirmed') {
        throw conflict(
          'charge_not_unconfirmed',
          `Only an unconfirmed charge can be written off, and this one is ${before.charge}.`,
        );
      }
      const change = { ...id, charge: 'written_off', costNanos: 0n, facts: {} } as const;
      correctAttempts(transaction, [change]);
      noteCosts(transaction, job ? [job] : []);
      this.ledger.book(transaction, [entryFor(before, change, job)], awaitedFor(before, change, job));
    });
    this.notices.budgetsChanged();
    const rows = await this.database.prisma.attempt.findMany({ where: { jobId: id.jobId, number: id.attempt } });
    const [view] = await this.viewsOf(rows);
    if (!view) throw notFound('charge', chargeId);
    return view;
  }

  private async viewsOf(rows: Omit<Rows.Attempt, 'rawOutput'>[]): Promise<ChargeView[]> {
    const jobs = await this.database.prisma.job.findMany({
      where: { id: { in: rows.map(({ jobId }) => jobId) } },
      select: { id: true, department: true, userSlug: true },
    });
    const owners = new Map(jobs.map((job) => [job.id, job]));
    return rows.map((row) => ({
      id: attemptKey({ jobId: row.jobId, attempt: row.number }),
      job_id: row.jobId,
      department: owners.get(row.jobId)?.department ?? '',
      user: owners.get(row.jobId)?.userSlug ?? '',
      // An upstream's message can quote the prompt, and those who look after charges may not see prompts.
      ...attemptView({ ...row, error: row.error && withMembers(row.error, { message: '' }) }),
    }));
  }
}
