import { type Hold, tagSubjectsColumn } from '@sluice/budgets';
import { type AttemptKind, type Fault, type Nanos, OPENROUTER, type Payer, type Service } from '@sluice/contracts';
import { byKeySql, RowSet, statement, type Transaction } from '@sluice/database';
import type { CallFacts } from '@sluice/upstream';

export type ChargeState = 'held' | 'confirmed' | 'unconfirmed' | 'written_off';

export interface AttemptId {
  jobId: string;
  attempt: number;
}

export interface NewAttempt extends AttemptId {
  caller: Payer;
  upstream: string;
  model: string;
  route: string | null;
  holdNanos: Nanos;
  kind?: AttemptKind;
  beside?: number;
  service?: Service;
  isDetached?: boolean;
}

/** With the hold that it has or had. */
export interface AttemptRow extends AttemptId, Hold {
  kind: AttemptKind;
  upstream: string;
  /** In UTC. */
  startDay: string;
  model: string;
  route: string | null;
  charge: ChargeState;
  costNanos: Nanos;
  /** What the job's other attempts have cost. */
  otherCostNanos: Nanos;
  leaseExpired: boolean;
  generationId: string | null;
  /** Null while it is open. */
  finishedAt: Date | null;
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

export const NEW_ATTEMPTS = new RowSet<NewAttempt>({
  job_id: ['text', 'jobId'],
  number: ['int', 'attempt'],
  upstream: ['text', 'upstream'],
  model: ['text', 'model'],
  route: ['text', 'route'],
  hold_nanos: ['bigint', 'holdNanos'],
  kind: ['text', ({ kind = 'primary' }) => kind],
  beside: ['int', 'beside'],
  service: ['text', 'service'],
  is_detached: ['boolean', ({ isDetached = false }) => isDetached],
  department: ['text', ({ caller }) => caller.department],
  user_slug: ['text', ({ caller }) => caller.user],
  key_id: ['text', ({ caller }) => caller.keyId],
  group_id: ['text', ({ caller }) => caller.groupId],
  tag_subjects: ['text', ({ caller }) => tagSubjectsColumn(caller)],
});

const OPEN_ATTEMPTS = statement(
  'open_attempts',
  `INSERT INTO open_attempts (${NEW_ATTEMPTS.names}, day, lease_expires_at)
   SELECT *, $day::date, now() + $leaseMs * interval '1 ms' FROM ${NEW_ATTEMPTS.as('new')}`,
);

const ATTEMPT_IDS = new RowSet<AttemptId>({
  job_id: ['text', 'jobId'],
  number: ['int', 'attempt'],
});

const READ_ATTEMPTS = statement<AttemptRow>(
  'read_attempts',
  `SELECT wanted.job_id AS "jobId", wanted.number AS attempt, a.*, CASE WHEN wanted.number = 1 THEN 0 ELSE (
       SELECT coalesce(sum(cost_nanos), 0)::bigint FROM attempts WHERE job_id = wanted.job_id AND number <> wanted.number AND kind <> 'shadow'
     ) END AS "otherCostNanos"
   FROM ${ATTEMPT_IDS.as('wanted')} CROSS JOIN LATERAL (
     SELECT kind, upstream, started_at::date AS "startDay", model, route, 'held' AS charge, hold_nanos AS "holdNanos", 0::bigint AS "costNanos",
       lease_expires_at < now() AS "leaseExpired", day, department, user_slug AS "user", key_id AS "keyId", group_id AS "groupId", tag_subjects AS "tagSubjects",
       generation_id AS "generationId", NULL::timestamptz AS "finishedAt"
     FROM open_attempts WHERE job_id = wanted.job_id AND number = wanted.number
     UNION ALL
     SELECT e.kind, upstream, started_at::date, e.model, e.route, charge, e.hold_nanos, cost_nanos, true, day, department, user_slug, key_id, group_id, NULL,
       e.generation_id, finished_at
     FROM attempts e JOIN ledger l ON l.job_id = e.job_id AND l.attempt = e.number AND l.kind = 'charge'
     WHERE e.job_id = wanted.job_id AND e.number = wanted.number
     LIMIT 1
   ) a`,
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

const LOOK_UP_AT = `CASE WHEN c.charge = 'unconfirmed' AND a.upstream = '${OPENROUTER}' AND coalesce(c.generation_id, a.generation_id) IS NOT NULL
  THEN now() + interval '${FIRST_LOOK_UP_MS} ms' END`;

const END_ATTEMPTS = statement(
  'end_attempts',
  `WITH closed AS (
     DELETE FROM open_attempts a USING ${CHANGES.as('c')} WHERE ${byKeySql('a.job_id', 'c.job_id')} AND a.number = c.number
     RETURNING a.job_id, a.number, kind, beside, upstream, route, service, hold_nanos, started_at, now(), charge, cost_nanos, saved_nanos,
       coalesce(c.model, a.model), provider, coalesce(c.generation_id, a.generation_id),
       prompt_tokens, completion_tokens, cached_tokens, reasoning_tokens, error, raw_output, ${LOOK_UP_AT}
   )
   INSERT INTO attempts (job_id, number, kind, beside, upstream, route, service, hold_nanos, started_at, finished_at, charge, cost_nanos, saved_nanos,
     model, provider, generation_id, prompt_tokens, completion_tokens, cached_tokens, reasoning_tokens, error, raw_output, look_up_at)
   SELECT * FROM closed`,
);

const CORRECT_ATTEMPTS = statement(
  'correct_attempts',
  `UPDATE attempts a SET charge = c.charge, cost_nanos = c.cost_nanos, saved_nanos = c.saved_nanos, model = coalesce(c.model, a.model),
     provider = coalesce(c.provider, a.provider), generation_id = coalesce(c.generation_id, a.generation_id),
     prompt_tokens = coalesce(c.prompt_tokens, a.prompt_tokens),
     completion_tokens = coalesce(c.completion_tokens, a.completion_tokens),
     cached_tokens = coalesce(c.cached_tokens, a.cached_tokens),
     reasoning_tokens = coalesce(c.reasoning_tokens, a.reasoning_tokens),
     error = coalesce(a.error, c.error), raw_output = coalesce(a.raw_output, c.raw_output),
     look_up_at = ${LOOK_UP_AT}
   FROM ${CHANGES.as('c')}
   WHERE a.job_id = c.job_id AND a.number = c.number`,
);

export function attemptKey({ jobId, attempt }: AttemptId): string {
  return `${jobId}.${attempt}`;
}

export function openAttempts(
  transaction: Transaction,
  attempts: NewAttempt[],
  { day, leaseMs }: { day: string; leaseMs: number },
): void {
  if (attempts.length === 0) return;
  transaction.send(OPEN_ATTEMPTS, { ...NEW_ATTEMPTS.values(attempts), day, leaseMs });
}

/** What `readAttempts` would give for a first attempt, as long as it is open and has its lease. */
export function rowOfFirst(
  { jobId, upstream, model, route, holdNanos, caller }: NewAttempt,
  day: string,
  startDay: string,
): AttemptRow {
  const { department, user, keyId, groupId } = caller;
  const tagSubjects = tagSubjectsColumn(caller);
  return {
    jobId,
    attempt: 1,
    kind: 'primary',
    upstream,
    startDay,
    model,
    route,
    charge: 'held',
    holdNanos,
    costNanos: 0n,
    otherCostNanos: 0n,
    leaseExpired: false,
    generationId: null,
    finishedAt: null,
    day,
    department,
    user,
    keyId,
    groupId,
    tagSubjects,
  };
}

/** An attempt's charge changes only under its job's lock, so that must be asked for first. */
export async function readAttempts(transaction: Transaction, ids: AttemptId[]): Promise<Map<string, AttemptRow>> {
  const rows = await transaction.query(READ_ATTEMPTS, ATTEMPT_IDS.values(ids));
  return new Map(rows.map((row) => [attemptKey(row), row]));
}

/** For attempts that are open. */
export function endAttempts(transaction: Transaction, changes: AttemptChange[]): void {
  if (changes.length > 0) transaction.send(END_ATTEMPTS, CHANGES.values(changes));
}

/** For attempts that have ended with an unconfirmed charge. */
export function correctAttempts(transaction: Transaction, changes: AttemptChange[]): void {
  if (changes.length > 0) transaction.send(CORRECT_ATTEMPTS, CHANGES.values(changes));
}

const SEND_AWAY = statement(
  'send_attempt_away',
  'UPDATE open_attempts SET is_detached = true WHERE job_id = $jobId AND number = $attempt',
);

/** It keeps its hold, but belongs to no worker from now on. The job's lock must have been asked for. */
export function sendAway(transaction: Transaction, { jobId, attempt }: AttemptId): void {
  transaction.send(SEND_AWAY, { jobId, attempt });
}
