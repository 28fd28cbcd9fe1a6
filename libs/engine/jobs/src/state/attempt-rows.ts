import type { LedgerEntry, Tagged } from '@sluice/budgets';
import { type AttemptKind, type Fault, type Nanos, OPENROUTER, type Service } from '@sluice/contracts';
import { RowSet, statement, type Transaction } from '@sluice/database';
import type { CallFacts } from '@sluice/upstream';

export type ChargeState = 'held' | 'confirmed' | 'unconfirmed' | 'written_off';

export interface AttemptId {
  jobId: string;
  attempt: number;
}

export interface NewAttempt extends AttemptId {
  upstream: string;
  model: string;
  route: string | null;
  holdNanos: Nanos;
  kind?: AttemptKind;
  beside?: number;
  service?: Service;
  isDetached?: boolean;
}

export interface AttemptRow extends AttemptId {
  kind: AttemptKind;
  upstream: string;
  /** In UTC. */
  startDay: string;
  model: string;
  route: string | null;
  charge: ChargeState;
  holdNanos: Nanos;
  costNanos: Nanos;
  /** What the job's other attempts have cost. */
  otherCostNanos: Nanos;
  leaseExpired: boolean;
}

export interface AttemptChange extends AttemptId {
  charge: ChargeState;
  costNanos: Nanos;
  facts: CallFacts;
  fault?: Fault;
  rawOutput?: string;
  savedNanos?: Nanos;
}

/** The upstream needs a moment before it can say what a call cost. */
const FIRST_LOOK_UP_MS = 500;

const NEW_ATTEMPTS = new RowSet<NewAttempt>({
  job_id: ['text', 'jobId'],
  number: ['int', 'attempt'],
  upstream: ['text', 'upstream'],
  model: ['text', 'model'],
  route: ['text', 'route'],
  hold_nanos: ['bigint', 'holdNanos'],
  kind: ['text', 'kind'],
  beside: ['int', 'beside'],
  service: ['text', 'service'],
  is_detached: ['boolean', 'isDetached'],
});

/** One that is detached is `away`: it has its hold, but belongs to no worker, so no lease applies. */
const OPEN_ATTEMPTS = statement(
  'open_attempts',
  `INSERT INTO attempts (job_id, number, upstream, model, route, hold_nanos, kind, beside, service, charge, lease_expires_at)
   SELECT job_id, number, upstream, model, route, hold_nanos, coalesce(kind, 'primary'), beside, service,
     CASE WHEN is_detached THEN 'away' ELSE 'held' END, now() + $leaseMs * interval '1 ms'
   FROM ${NEW_ATTEMPTS.as('new')}`,
);

const ATTEMPT_IDS = new RowSet<AttemptId>({
  job_id: ['text', 'jobId'],
  number: ['int', 'attempt'],
});

const READ_ATTEMPTS = statement<AttemptRow>(
  'read_attempts',
  `SELECT a.job_id AS "jobId", a.number AS attempt, a.kind, a.upstream, a.started_at::date AS "startDay",
     a.model, a.route, CASE a.charge WHEN 'away' THEN 'held' ELSE a.charge END AS charge, a.hold_nanos AS "holdNanos",
     a.cost_nanos AS "costNanos", a.lease_expires_at < now() AS "leaseExpired",
     CASE WHEN a.number = 1 THEN 0 ELSE (
       SELECT coalesce(sum(cost_nanos), 0)::bigint FROM attempts WHERE job_id = a.job_id AND number <> a.number AND kind <> 'shadow'
     ) END AS "otherCostNanos"
   FROM ${ATTEMPT_IDS.as('wanted')} JOIN attempts a USING (job_id, number)`,
);

const CHANGES = new RowSet<AttemptChange>({
  job_id: ['text', 'jobId'],
  number: ['int', 'attempt'],
  charge: ['text', 'charge'],
  cost_nanos: ['bigint', 'costNanos'],
  saved_nanos: ['bigint', 'savedNanos'],
  model: ['text', ({ facts }) => facts.model],
  provider: ['text', ({ facts }) => facts.provider],
  generation_id: ['text', ({ facts }) => facts.generationId],
  prompt_tokens: ['int', ({ facts }) => facts.usage?.promptTokens],
  completion_tokens: ['int', ({ facts }) => facts.usage?.completionTokens],
  cached_tokens: ['int', ({ facts }) => facts.usage?.cachedTokens],
  reasoning_tokens: ['int', ({ facts }) => facts.usage?.reasoningTokens],
  error: ['text', ({ fault }) => fault && JSON.stringify(fault)],
  raw_output: ['text', ({ rawOutput }) => (rawOutput === undefined ? null : JSON.stringify(rawOutput))],
});

const UPDATE_ATTEMPTS = statement(
  'update_attempts',
  `UPDATE attempts a SET charge = c.charge, cost_nanos = c.cost_nanos, saved_nanos = c.saved_nanos, model = coalesce(c.model, a.model),
     provider = coalesce(c.provider, a.provider), generation_id = coalesce(c.generation_id, a.generation_id),
     prompt_tokens = coalesce(c.prompt_tokens, a.prompt_tokens),
     completion_tokens = coalesce(c.completion_tokens, a.completion_tokens),
     cached_tokens = coalesce(c.cached_tokens, a.cached_tokens),
     reasoning_tokens = coalesce(c.reasoning_tokens, a.reasoning_tokens),
     error = coalesce(a.error, c.error), raw_output = coalesce(a.raw_output, c.raw_output), finished_at = coalesce(a.finished_at, now()),
     -- Until its look-up, an unconfirmed charge counts as held for its tags too. Its hold is released after this.
     tag_subjects = CASE WHEN c.charge = 'unconfirmed'
       THEN coalesce(a.tag_subjects, (SELECT tag_subjects FROM holds WHERE job_id = a.job_id AND attempt = a.number)) END,
     look_up_at = CASE WHEN c.charge = 'unconfirmed' AND a.upstream = '${OPENROUTER}'
       AND coalesce(c.generation_id, a.generation_id) IS NOT NULL
       THEN now() + interval '${FIRST_LOOK_UP_MS} ms' END
   FROM ${CHANGES.as('c')}
   WHERE a.job_id = c.job_id AND a.number = c.number`,
);

export function attemptKey({ jobId, attempt }: AttemptId): string {
  return `${jobId}.${attempt}`;
}

export function openAttempts(transaction: Transaction, attempts: NewAttempt[], leaseMs: number): void {
  if (attempts.length === 0) return;
  transaction.send(OPEN_ATTEMPTS, { ...NEW_ATTEMPTS.values(attempts), leaseMs });
}

/** An attempt's charge changes only under its job's lock, so that must be asked for first. */
export async function readAttempts(transaction: Transaction, ids: AttemptId[]): Promise<Map<string, AttemptRow>> {
  const rows = await transaction.query(READ_ATTEMPTS, ATTEMPT_IDS.values(ids));
  return new Map(rows.map((row) => [attemptKey(row), row]));
}

export function updateAttempts(transaction: Transaction, changes: AttemptChange[]): void {
  if (changes.length > 0) transaction.send(UPDATE_ATTEMPTS, CHANGES.values(changes));
}

/** The entry that takes the ledger from what the attempt has cost so far to what it costs after the change. */
export function entryFor(before: AttemptRow, change: AttemptChange, job: Tagged | undefined): LedgerEntry {
  const isFirst = before.charge === 'held';
  const usage = change.charge === 'confirmed' ? change.facts.usage : undefined;
  const laterKind = change.charge === 'written_off' ? 'write_off' : 'correction';
  return {
    jobId: before.jobId,
    attempt: before.attempt,
    kind: isFirst ? 'charge' : laterKind,
    amountNanos: change.costNanos - before.costNanos,
    unconfirmed: change.charge === 'unconfirmed',
    // A later entry stays with the model of the charge that it changes.
    model: (isFirst ? change.facts.model : undefined) ?? before.model,
    route: before.route,
    upstream: before.upstream,
    startDay: before.startDay,
    failed: isFirst && change.fault !== undefined && change.fault.code !== 'outrun',
    inputTokens: usage?.promptTokens ?? 0,
    outputTokens: usage?.completionTokens ?? 0,
    economySavedNanos: change.savedNanos,
    // The caller's tags are for the caller's own spending.
    tagged: before.kind === 'shadow' ? undefined : job,
  };
}

const SEND_AWAY = statement(
  'send_attempt_away',
  `UPDATE attempts SET charge = 'away' WHERE job_id = $jobId AND number = $attempt AND charge = 'held'`,
);

/** It keeps its hold, but belongs to no worker from now on. The job's lock must have been asked for. */
export function sendAway(transaction: Transaction, { jobId, attempt }: AttemptId): void {
  transaction.send(SEND_AWAY, { jobId, attempt });
}
