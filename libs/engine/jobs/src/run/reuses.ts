import { Injectable } from '@nestjs/common';
import { fault, type Nanos } from '@sluice/contracts';
import { Database, Grouper, statement, type Transaction } from '@sluice/database';
import type { Ticket } from '@sluice/runtime/queue';
import { holdsTicket } from '../state/job-state.js';
import { Transitions } from '../state/transitions.js';
import { checkPayers } from './payers.js';

/** Running it instead could pass the worst case that its batch was given. */
const ANSWER_GONE = fault(
  410,
  'reused_answer_erased',
  'The earlier answer was erased before it could be copied. A retry runs this request.',
);

interface Reuse {
  ticket: Ticket;
  sourceId: string;
}

/** A result that is being erased counts as gone, and one that is found cannot be erased until it has been copied. */
const LOCK_SOURCES = statement<{ id: string; model: string; costNanos: Nanos }>(
  'lock_reused_answers',
  `SELECT r.id, coalesce(e.model, e.asked) AS model, coalesce(e.saved_nanos, e.cost_nanos) AS "costNanos"
   FROM (SELECT id FROM job_results WHERE id = ANY($ids::text[]) FOR KEY SHARE SKIP LOCKED) r
   CROSS JOIN LATERAL (SELECT * FROM ended_jobs WHERE id = r.id OFFSET 0) e`,
);

/** Ends jobs with earlier jobs' answers, and so with no call and no hold. */
@Injectable()
export class Reuses {
  private readonly group = new Grouper<Reuse, undefined>(async (reuses) => {
    await this.database.transaction((transaction) => this.copyAll(transaction, reuses));
    return [];
  });

  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
  ) {}

  copy(ticket: Ticket, sourceId: string): Promise<void> {
    return this.database.withRetries(() => this.group.submit({ ticket, sourceId }));
  }

  private async copyAll(transaction: Transaction, reuses: Reuse[]): Promise<void> {
    const [jobs, rows] = await Promise.all([
      this.transitions.lockOpen(
        transaction,
        reuses.map(({ ticket }) => ticket.jobId),
      ),
      transaction.query(LOCK_SOURCES, { ids: reuses.map(({ sourceId }) => sourceId) }),
    ]);
    const refusalOf = await checkPayers(transaction, jobs.all);
    const sources = new Map(rows.map((row) => [row.id, row]));
    for (const { ticket, sourceId } of reuses) {
      const job = jobs.get(ticket.jobId);
      if (!holdsTicket(job, ticket)) continue;
      const [source, refusal] = [sources.get(sourceId), refusalOf(job)];
      if (refusal || !source) {
        jobs.move(job, { to: 'failed', fault: refusal ?? ANSWER_GONE });
        continue;
      }
      const { model, costNanos: savedNanos } = source;
      jobs.move(job, { to: 'succeeded', resultOf: sourceId, isReused: true, model, savedNanos, costNanos: 0n });
    }
    this.transitions.write(transaction, jobs);
  }
}
