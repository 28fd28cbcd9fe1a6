import { Injectable } from '@nestjs/common';
import { Ledger } from '@sluice/budgets';
import { Settings } from '@sluice/config';
import type { AttemptKind, Nanos, Payer } from '@sluice/contracts';
import { byKeySql, Database, Grouper, RowSet, statement, type Transaction } from '@sluice/database';
import { type CallTarget, Meters } from '../throttling/index.js';
import { type AttemptId, openAttempts } from '../state/attempt-rows.js';
import { nextAttempt } from '../state/job-state.js';
import { Transitions } from '../state/transitions.js';
import { moneyAheadOf, readMoneyAhead } from '../wait/gates/holds.js';
import { fitsUnder, readCaps } from './job-caps.js';
import { checkPayers } from './payers.js';

/** A further call that goes with one of a job's attempts. */
export interface SideCall extends CallTarget {
  jobId: string;
  beside: number;
  kind: Exclude<AttemptKind, 'primary'>;
  /** Who pays for it. */
  caller: Payer;
  route: string | null;
  holdNanos: Nanos;
  likelyTokens: number;
}

const FIND_OPENED = statement<Pick<SideCall, 'jobId' | 'beside' | 'kind'> & { attempt: number }>(
  'find_side_attempts',
  `SELECT job_id AS "jobId", number AS attempt, beside, kind FROM all_attempts WHERE job_id = ANY($ids) AND beside IS NOT NULL`,
);

const OPENED = new RowSet<AttemptId>({
  id: ['text', 'jobId'],
  number: ['int', 'attempt'],
});

const COUNT_OPENED = statement(
  'count_side_attempts',
  `WITH hedged AS (UPDATE open_jobs j SET side_attempt = s.number FROM ${OPENED.as('s')} WHERE ${byKeySql('j.id', 's.id')})
   UPDATE ended_jobs j SET side_attempt = s.number FROM ${OPENED.as('s')} WHERE ${byKeySql('j.id', 's.id')}`,
);

/**
 * Opens hedges and shadows. Each has a hold, a lease and a charge of its own, but the job stays with the attempt that
 * claimed it: if the worker dies, that attempt's lease is what brings the job back.
 */
@Injectable()
export class SideAttempts {
  private readonly group = new Grouper<SideCall, number | undefined>((calls) =>
    this.database.transaction((transaction) => this.openAll(transaction, calls)),
  );

  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly meters: Meters,
    private readonly ledger: Ledger,
    private readonly settings: Settings,
  ) {}

  /** Returns its number. Undefined if a rate limit, a budget or the job's cap has no room now, or has others waiting, since these calls never wait. */
  open(call: SideCall): Promise<number | undefined> {
    return this.database.withRetries(() => this.group.submit(call));
  }

  private async openAll(transaction: Transaction, calls: SideCall[]): Promise<(number | undefined)[]> {
    const ids = calls.map(({ jobId }) => jobId);
    const meterIdsOf = (call: SideCall): string[] => this.meters.idsFor(call.caller, call);
    const [jobs, opened, meters, budgets, ahead, caps] = await Promise.all([
      this.transitions.lock(transaction, ids),
      // One may have been committed earlier, with a reply that was lost.
      transaction.query(FIND_OPENED, { ids }),
      this.meters.lock(transaction, calls.flatMap(meterIdsOf)),
      this.ledger.lock(
        transaction,
        calls.map(({ caller }) => caller),
      ),
      readMoneyAhead(transaction),
      readCaps(
        transaction,
        calls.flatMap(({ kind, jobId }) => (kind === 'hedge' ? jobId : [])),
      ),
    ]);
    const refusalOf = await checkPayers(transaction, jobs.all);
    const numberOf = ({ jobId, beside, kind }: SideCall): number | undefined =>
      opened.find((row) => row.jobId === jobId && row.beside === beside && row.kind === kind)?.attempt;

    const requests = calls.flatMap((call) => {
      const job = jobs.get(call.jobId);
      const isWanted = job?.attempt === call.beside && job.status === (call.kind === 'hedge' ? 'running' : 'succeeded');
      const own = meterIdsOf(call).flatMap((id) => meters.get(id) ?? []);
      if (!isWanted || refusalOf(job) || numberOf(call) !== undefined) return [];
      if (call.kind === 'hedge' && !fitsUnder(caps.get(job.id), call.holdNanos)) return [];
      if (own.some((meter) => meter.room < 1 || meter.waiting)) return [];
      for (const meter of own) meter.count(call.likelyTokens);
      job.sideAttempt = nextAttempt(job);
      const aheadNanos = moneyAheadOf(job, ahead);
      return [{ ...call, attempt: job.sideAttempt, amountNanos: call.holdNanos, aheadNanos, meters: own }];
    });
    const admissions = this.ledger.hold(transaction, budgets, requests);
    const granted = requests.filter((request, index) => {
      const isGranted = admissions[index]?.granted;
      if (!isGranted) for (const meter of request.meters) meter.count(request.likelyTokens, -1);
      return isGranted;
    });
    openAttempts(transaction, granted, { day: budgets.day, leaseMs: this.settings.leaseMs });
    transaction.send(COUNT_OPENED, OPENED.values(granted));
    this.meters.write(transaction, meters);
    opened.push(...granted);
    return calls.map(numberOf);
  }
}
