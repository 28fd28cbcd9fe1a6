import { Injectable } from '@nestjs/common';
import { type Admission, BudgetAlerts, budgetExceeded, Ledger } from '@sluice/budgets';
import { Settings } from '@sluice/config';
import { budgetId, type Caller, type Endpoint, type Fault, type Nanos, type Pool } from '@sluice/contracts';
import { columns, Database, GroupCommit, newId, statement, type Transaction } from '@sluice/database';
import type { Ticket } from '@sluice/queue';
import { BudgetWaiters } from './budget-waiters.js';
import { batchGate, type JobState, type Move } from './job-state.js';
import { Transitions } from './transitions.js';

/** A queued job, as a worker needs it to plan an attempt. */
export interface QueuedJob extends Caller {
  id: string;
  ticket: number;
  pool: Pool;
  endpoint: Endpoint;
  request: string;
  replyTo: string | null;
  traceparent: string | null;
  batchId: string | null;
  /** Its batch is paused, or is being ended. */
  isHalted: boolean;
}

export interface Claim {
  ticket: Ticket;
  model: string;
  route: string | null;
  holdNanos: Nanos;
}

type PendingClaim = Claim & { claimId: string };

/** The status is tested as an expression, so that the planner goes by the id and not by an index of queued jobs. */
const LOAD_JOBS = statement<QueuedJob>(
  'load_jobs',
  `SELECT j.id, j.ticket, j.pool, j.endpoint, j.department, j.user_slug AS "user", j.key_id AS "keyId",
     j.reply_to AS "replyTo", j.traceparent, j.batch_id AS "batchId",
     coalesce(j.request, (SELECT request FROM batch_lines WHERE batch_id = j.batch_id AND number = j.batch_line)) AS request,
     coalesce((SELECT paused OR outcome IS NOT NULL FROM batches WHERE id = j.batch_id), false) AS "isHalted"
   FROM jobs j WHERE j.id = ANY($1) AND j.status || '' = 'queued'`,
);

const OPEN_ATTEMPTS = statement(
  'open_attempts',
  `INSERT INTO attempts (job_id, number, model, route, hold_nanos, lease_expires_at)
   SELECT *, now() + $6 * interval '1 ms' FROM unnest($1::text[], $2::int[], $3::text[], $4::text[], $5::bigint[])`,
);

function holdsTicket(job: JobState | undefined, ticket: Ticket): job is JobState {
  return job?.status === 'queued' && job.ticket === ticket.number && job.gate === null;
}

/** Turns a ticket into the right to make one call: the job's claim and its hold, in one transaction. */
@Injectable()
export class Claims {
  private readonly loads = new GroupCommit<Ticket, QueuedJob | undefined>(async (tickets) => {
    const rows = await this.database.query(LOAD_JOBS, [tickets.map(({ jobId }) => jobId)]);
    const jobs = new Map(rows.map((job) => [`${job.id}.${job.ticket}`, job]));
    return tickets.map(({ jobId, number }) => jobs.get(`${jobId}.${number}`));
  });
  private readonly claims = new GroupCommit<PendingClaim, number | undefined>((claims) =>
    this.database.transaction((transaction) => this.claimAll(transaction, claims)),
  );

  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly ledger: Ledger,
    private readonly waiters: BudgetWaiters,
    private readonly alerts: BudgetAlerts,
    private readonly settings: Settings,
  ) {}

  /** Undefined if the ticket is out of date. */
  load(ticket: Ticket): Promise<QueuedJob | undefined> {
    return this.database.persistently(() => this.loads.submit(ticket));
  }

  /** Returns the attempt's number, or undefined if the job is not this worker's to run now. */
  claim(claim: Claim): Promise<number | undefined> {
    const pending = { ...claim, claimId: newId('') };
    return this.database.persistently(() => this.claims.submit(pending));
  }

  /** Ends a job for which no call can be made. */
  refuse(ticket: Ticket, fault: Fault): Promise<void> {
    return this.decline(ticket, { to: 'failed', fault });
  }

  postpone(ticket: Ticket, delayMs: number): Promise<void> {
    return this.decline(ticket, { to: 'queued', delayMs });
  }

  haltWithBatch(ticket: Ticket, batchId: string): Promise<void> {
    return this.decline(ticket, { to: 'queued', gate: batchGate(batchId) });
  }

  private decline(ticket: Ticket, move: Move): Promise<void> {
    return this.transitions.change([ticket.jobId], (jobs) => {
      const job = jobs.get(ticket.jobId);
      if (holdsTicket(job, ticket)) jobs.move(job, move);
    });
  }

  private async claimAll(transaction: Transaction, claims: PendingClaim[]): Promise<(number | undefined)[]> {
    const jobs = await this.transitions.lock(
      transaction,
      claims.map(({ ticket }) => ticket.jobId),
    );
    // The queue can hand out one ticket twice, even within a group.
    const contenders = new Map<JobState, PendingClaim>();
    for (const claim of claims) {
      const job = jobs.get(claim.ticket.jobId);
      if (holdsTicket(job, claim.ticket)) contenders.set(job, claim);
    }
    const requests = Array.from(contenders, ([job, claim]) => {
      return { ...claim, job, jobId: job.id, attempt: job.attempt + 1, caller: job, amountNanos: claim.holdNanos };
    });
    const admissions = await this.ledger.hold(transaction, requests);
    for (const [index, admission] of admissions.entries()) {
      const request = requests[index];
      if (request) jobs.move(request.job, moveAfter(admission, request.job, request));
      if (!admission.granted && admission.obstacle === 'limit') this.alerts.refused(admission.budget);
    }
    const granted = requests.filter(({ job }) => job.status === 'running');
    if (granted.length > 0) {
      const values = columns(granted, 'jobId', 'attempt', 'model', 'route', 'holdNanos');
      transaction.send(OPEN_ATTEMPTS, [...values, this.settings.leaseMs]);
    }
    this.transitions.write(transaction, jobs);
    if (requests.some(({ job }) => job.status === 'waiting_for_budget')) {
      transaction.afterCommit(() => this.waiters.jobsParked());
    }
    // Going by the claim's id also recognises a claim that was committed earlier, but whose reply was lost.
    return claims.map(({ ticket, claimId }) => {
      const job = jobs.get(ticket.jobId);
      return job?.status === 'running' && job.claimId === claimId ? job.attempt : undefined;
    });
  }
}

function moveAfter(admission: Admission, job: JobState, { claimId, holdNanos }: PendingClaim): Move {
  if (admission.granted) return { to: 'running', claimId };
  const { obstacle, budget } = admission;
  if (obstacle === 'limit' && job.budgetPolicy === 'fail') {
    return { to: 'failed', fault: budgetExceeded(budget, holdNanos) };
  }
  return { to: 'waiting_for_budget', waitingOn: budgetId(budget), waitingFor: obstacle, neededNanos: holdNanos };
}
