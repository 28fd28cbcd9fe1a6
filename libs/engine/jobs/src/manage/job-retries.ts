import { Injectable } from '@nestjs/common';
import {
  ApiError,
  type Caller,
  conflict,
  contentErased,
  couldBeId,
  idempotencyConflict,
  type JobRetry,
  type JobStatus,
  mergeTags,
  notFound,
  parseTags,
  PART,
  type Reach,
} from '@sluice/contracts';
import { Database, rowsOf, statement, type Transaction } from '@sluice/database';
import { Policies } from '@sluice/identity';
import { hash } from 'node:crypto';
import { DepartmentBounds } from '../accept/department-bounds.js';
import { checkPayers } from '../run/payers.js';
import { assertDeadlineAhead } from '../state/deadlines.js';
import { reopenJobs } from '../state/job-rows.js';
import { type JobState, listIn } from '../state/job-state.js';
import { Transitions } from '../state/transitions.js';

const MAX_RETRIES = 100;
const FAILURES: JobStatus[] = ['failed', 'dead_lettered', 'expired'];

const READ_TRIES = statement<{ retries: string | null; hasOpenCharge: boolean }>(
  'read_job_retries',
  `SELECT retries, EXISTS (SELECT FROM all_attempts WHERE job_id = $id AND charge IN ('held', 'away', 'unconfirmed')) AS "hasOpenCharge"
   FROM jobs WHERE id = $id`,
);

const NOTE_RETRY = statement(
  'note_job_retry',
  `UPDATE jobs SET retries = concat_ws(chr(10), retries, $line::text), key_id = $keyId, tags = coalesce($tags, tags),
     max_cost_nanos = coalesce($maxCostNanos, max_cost_nanos), finish_by = coalesce($finishBy, finish_by) WHERE id = $id`,
);

export interface RetryRequest extends JobRetry {
  caller: Caller;
  idempotencyKey?: string;
  requestHash?: string;
}

/** Each retry has a line in its job's row: the hashes of its Idempotency-Key and of its body, or a dash. */
function lineOf({ idempotencyKey: key, requestHash = '' }: RetryRequest): string {
  return key === undefined ? '-' : `${hash('sha256', key).slice(0, 32)} ${requestHash.slice(0, 16)}`;
}

function isRepeat(id: string, line: string, earlierLines: string[]): boolean {
  const earlier = line === '-' ? undefined : earlierLines.find((other) => other.startsWith(line.slice(0, 32)));
  if (earlier !== undefined && earlier !== line) throw idempotencyConflict(id);
  return earlier !== undefined;
}

function assertRetriable({ status, erased, department, user }: JobState, caller: Caller, retries: number): void {
  if (!FAILURES.includes(status))
    throw conflict(
      'not_failed',
      `The job is ${status}. Only one that is failed, dead_lettered or expired can be retried.`,
    );
  if (erased & PART.prompt) throw contentErased("The job's prompt");
  if (department !== caller.department)
    throw conflict(
      'user_moved',
      `The user "${user}" has left the department "${department}", which was to pay. Send the work again.`,
    );
  if (retries >= MAX_RETRIES)
    throw conflict(
      'too_many_retries',
      `The job has been retried ${MAX_RETRIES} times, which is the most. Send the work again.`,
    );
}

/** Queues a job again at its owner's wish. The key that asks takes it over, so that key's budgets and allow-list apply. */
@Injectable()
export class JobRetries {
  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly bounds: DepartmentBounds,
    private readonly policies: Policies,
  ) {}

  /** False for a repeat of an earlier retry, which changes nothing. */
  async retry(id: string, request: RetryRequest, reach: Reach): Promise<boolean> {
    const where = { id, ...rowsOf(reach) };
    const row =
      couldBeId(id) && (await this.database.prisma.job.findFirst({ where, select: { groupId: true, retries: true } }));
    if (!row) throw notFound('job', id);
    if (row.groupId !== null) {
      const ways = 'POST /v1/batches/{id}/retry tries a batch again, and POST /v1/runs/{id}/rerun a run.';
      throw conflict('part_of_batch', `The job is a part of ${row.groupId}, and cannot be retried alone. ${ways}`);
    }
    if (isRepeat(id, lineOf(request), listIn(row.retries))) return false;
    assertDeadlineAhead(request.finish_by);
    return this.bounds.admit(request.caller, () =>
      this.database.transaction((transaction) => this.reopen(transaction, id, request)),
    );
  }

  private async reopen(transaction: Transaction, id: string, request: RetryRequest): Promise<boolean> {
    const { caller, max_cost_usd: maxCostNanos, finish_by: finishBy } = request;
    const jobs = await this.transitions.lock(transaction, [id]);
    const [[tries], refusalOf] = await Promise.all([
      transaction.query(READ_TRIES, { id }),
      checkPayers(transaction, [caller]),
    ]);
    const job = jobs.get(id);
    if (!job || !tries) throw notFound('job', id);
    const [line, earlierLines] = [lineOf(request), listIn(tries.retries)];
    if (isRepeat(id, line, earlierLines)) return false;
    assertRetriable(job, caller, earlierLines.length);
    const refusal = refusalOf(caller);
    if (refusal) throw new ApiError(refusal);
    const tags = this.changedTags(job, caller);
    // A late charge is booked under the tags that its job has by then.
    if (tags !== undefined && tries.hasOpenCharge) {
      const message =
        "This key would give the job other tags, and an earlier attempt's cost is not final yet. Retry it with the key that sent it, or send the work again.";
      throw conflict('charge_pending', message);
    }
    transaction.send(NOTE_RETRY, { id, line, keyId: caller.keyId, tags, maxCostNanos, finishBy });
    job.replyTo = null;
    jobs.move(job, { to: 'queued', failures: 0, delayMs: 0, triedModels: [] });
    reopenJobs(transaction, [id], undefined);
    this.transitions.write(transaction, jobs);
    return true;
  }

  /** A key's own tags beat all others, and can have budgets. */
  private changedTags(job: JobState, { keyId }: Caller): string | undefined {
    if (keyId === job.keyId) return undefined;
    const [had, own] = [parseTags(job.tags), this.policies.tagsOf(keyId) ?? {}];
    return Object.entries(own).every(([name, value]) => had[name] === value) ? undefined : mergeTags(had, own);
  }
}
