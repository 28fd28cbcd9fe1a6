import {
  type BudgetPolicy,
  type Caller,
  type Endpoint,
  type Fault,
  type FinalStatus,
  type JobStatus,
  type Nanos,
  type Pool,
  type Usage,
} from '@sluice/contracts';
import type { Ticket } from '@sluice/runtime/queue';
import { BACKLOG, type Gate, givesPass, withoutPass } from './gate.js';
import type { GroupKind } from './groups.js';

/** What decides a job's next move. It is read under the row's lock. */
export interface JobState extends Caller {
  id: string;
  status: JobStatus;
  pool: Pool;
  endpoint: Endpoint;
  responseState: string | null;
  budgetPolicy: BudgetPolicy;
  gate: Gate | null;
  reference: string | null;
  metadata: string | null;
  tags: string | null;
  passes: string | null;
  triedModels: string | null;
  ticket: number;
  attempt: number;
  sideAttempt: number;
  erased: number;
  claimId: string | null;
  failures: number;
  /** For a dead letter that was replayed: its latest attempt at that time. */
  replayedAfter: number | null;
  replyTo: string | null;
  groupId: string | null;
  groupKind: GroupKind | null;
  webhookUrl: string | null;
  /** False if no receiver exists at all, so that a plain call's event need not be made. */
  mayHaveReceivers: boolean;
  traceparent: string | null;
  expiresInMs: number | null;
  /** Since the first of the failures that it is being retried after. */
  retryingMs: number | null;
  /** The database's day in UTC when this was read. */
  readOn: string;
}

/** What a synchronous caller gets of the upstream's answer, beside its result or its error. */
export interface Envelope {
  /** JSON text. */
  headers?: string;
  /** The end of a stream that failed. It is not stored. */
  lastEvents?: string[];
}

export type FinalMove = { envelope?: Envelope } & (
  | {
      to: 'succeeded';
      result: string;
      costNanos: Nanos;
      usage?: Usage;
      savedNanos?: undefined;
      economySavedNanos?: Nanos;
    }
  /** From the cache, or reused. The result is copied within Postgres, from the job that paid for it. */
  | {
      to: 'succeeded';
      resultOf: string;
      isReused?: true;
      model: string;
      savedNanos: Nanos;
      costNanos: Nanos;
      result?: undefined;
      usage?: undefined;
      economySavedNanos?: undefined;
    }
  | { to: Exclude<FinalStatus, 'succeeded'>; fault: Fault }
);

export type Move =
  | FinalMove
  | { to: 'running'; claimId: string }
  /** Without a delay the job keeps its place among its owner's. */
  | { to: 'queued'; delayMs?: number; failures?: number; triedModels?: string[]; gate?: undefined }
  | { to: 'queued' | 'waiting_for_budget'; gate: Gate; need: bigint | undefined };

/** `need` is how much the job wants of what the gate gives out: nanodollars, bytes or tokens. */
export function waitAt(gate: Gate, need?: bigint | number): Move {
  const to = gate.kind === 'holds' || gate.kind === 'budget' ? 'waiting_for_budget' : 'queued';
  return { to, gate, need: typeof need === 'number' ? BigInt(Math.ceil(need)) : need };
}

/** A named flow takes turns of its own, beside its user's other jobs. */
export function flowOf({ department, user }: Caller, name = ''): string {
  return `${department}/${user}/${name}`;
}

/** Lists of model ids are stored one to a line, since an id can hold anything else. */
export function listIn(text: string | null): string[] {
  return text ? text.split('\n') : [];
}

/** Every move gives a job a new number. One that was only turned away for want of a slot keeps its own. */
export function holdsTicket(job: JobState | undefined, ticket: Ticket): job is JobState {
  return job?.status === 'queued' && job.ticket === ticket.number;
}

export function nextAttempt({ attempt, sideAttempt }: JobState): number {
  return Math.max(attempt, sideAttempt) + 1;
}

export function applyMove(job: JobState, move: Move): void {
  const gate = 'gate' in move ? move.gate : undefined;
  // A job that goes from one line to the next keeps the turns that it has had.
  job.passes = gate && givesPass(gate) ? withoutPass(job.passes, gate) : null;
  job.status = move.to;
  job.gate = gate ?? (move.to === 'queued' ? BACKLOG : null);
  if (job.gate) job.ticket++;
  if (move.to === 'running') {
    job.attempt = nextAttempt(job);
    job.claimId = move.claimId;
  } else if (move.to === 'queued' && !move.gate) {
    job.failures = move.failures ?? job.failures;
    job.triedModels = move.triedModels?.join('\n') ?? job.triedModels;
  }
}
