import {
  type AttemptKind,
  type AttemptView,
  type BudgetPolicy,
  directReasonView,
  type Endpoint,
  errorBody,
  type Fault,
  fault,
  type FaultView,
  formatUsd,
  type JobStatus,
  type JobSummary,
  type Nanos,
  now,
  nowMs,
  parseTags,
  PART,
  type Pool,
  type Service,
  sum,
  type Waiting,
} from '@sluice/contracts';
import type { Rows } from '@sluice/database';
import { gateIn } from '../../state/gate.js';
import type { GroupKind } from '../../state/groups.js';
import type { NewJob } from '../../state/new-job.js';
import { type Waiter, waitingForSlot } from '../../wait/explanations.js';

export type JobRow = Rows.AnyJob;
export type GroupedRow = JobRow & { groupKind?: GroupKind };
export type AttemptRow = Omit<
  Rows.Attempt,
  | 'rawOutput'
  | 'route'
  | 'beside'
  | 'cachedTokens'
  | 'reasoningTokens'
  | 'finishedAt'
  | 'lookUpAt'
  | 'fence'
  | 'tries'
  | 'tagSubjects'
> & { finishedAt: Date | null };

function faultView(json: string | null): FaultView | null {
  if (json === null) return null;
  const fault = JSON.parse(json) as Fault;
  const { error } = errorBody(fault);
  const { status, code, retry_after_seconds: seconds } = fault;
  return { ...error, status, retry_after_seconds: seconds, sluice_code: code === error.code ? undefined : code };
}

export function attemptView(row: AttemptRow): AttemptView {
  return {
    number: row.number,
    kind: row.kind as AttemptKind,
    model: row.model,
    upstream: row.upstream,
    provider: row.provider,
    service: row.service as Service | null,
    generation_id: row.generationId,
    prompt_tokens: row.promptTokens,
    completion_tokens: row.completionTokens,
    hold_usd: formatUsd(row.holdNanos),
    cost_usd: formatUsd(row.costNanos),
    unconfirmed: row.charge === 'unconfirmed',
    overrun: row.costNanos > row.holdNanos,
    written_off: row.charge === 'written_off',
    started_at: row.startedAt.toISOString(),
    finished_at: row.finishedAt?.toISOString() ?? null,
    duration_ms: row.finishedAt && row.finishedAt.getTime() - row.startedAt.getTime(),
    error: faultView(row.error),
  };
}

export function waiterOf(
  { pool, status, gate, need, groupKind, runAt, retryingSince }: GroupedRow,
  attempts: AttemptRow[],
): Waiter {
  return {
    pool: pool as Pool,
    isRunning: status === 'running',
    isAway: attempts.at(-1)?.charge === 'away' && attempts.at(-1)?.service === 'batch',
    gate: gateIn(gate),
    need,
    groupKind,
    runAt: gate !== null && runAt.getTime() > nowMs() ? runAt : null,
    isRetry: retryingSince !== null,
  };
}

type ViewedRow = Pick<
  GroupedRow,
  | 'id'
  | 'status'
  | 'endpoint'
  | 'model'
  | 'template'
  | 'pool'
  | 'lane'
  | 'directReason'
  | 'department'
  | 'userSlug'
  | 'keyId'
  | 'groupId'
  | 'groupKind'
  | 'reference'
  | 'metadata'
  | 'tags'
  | 'onBudgetExhausted'
  | 'gate'
  | 'createdAt'
  | 'runAt'
  | 'finishedAt'
  | 'error'
  | 'traceparent'
  | 'erased'
  | 'savedNanos'
  | 'maxCostNanos'
  | 'finishBy'
  | 'clientRequestId'
>;

/** A budget goes by its own id, and any other gate by its kind too. */
function waitingOn({ status, gate }: ViewedRow): string | null {
  const id = gateIn(gate)?.id;
  if (!id) return null;
  return status === 'waiting_for_budget' ? id : gate;
}

/** A trial's job can have another user's request, which an error can quote. */
function withoutQuotation(error: string | null): string | null {
  if (error === null) return null;
  const { status, code } = JSON.parse(error) as Fault;
  return JSON.stringify(fault(status, code, "The message is among its trial's rows."));
}

/** A job as it was accepted, with no need to read it. */
export function newJobView(job: NewJob): JobSummary {
  const { template = null, lane = null, reference = null, metadata = null, tags = null, runAt = now() } = job;
  const { maxCostNanos = null, finishBy = null, clientRequestId = null } = job;
  const given = {
    ...{ maxCostNanos, finishBy, clientRequestId },
    template,
    lane,
    reference,
    metadata,
    tags,
    runAt,
    userSlug: job.user,
    onBudgetExhausted: job.budgetPolicy,
  };
  const unset = {
    directReason: null,
    groupId: null,
    gate: null,
    finishedAt: null,
    error: null,
    savedNanos: null,
  };
  return jobView(
    { ...job, ...given, ...unset, status: 'queued', createdAt: now(), erased: 0 },
    [],
    0n,
    waitingForSlot(job.pool),
  );
}

export function jobView(row: ViewedRow, attempts: AttemptRow[], costNanos: Nanos, waiting: Waiting | null): JobSummary {
  const shown = row.groupKind === 'trial' ? withoutQuotation : (error: string | null): string | null => error;
  return {
    id: row.id,
    object: 'job',
    status: row.status as JobStatus,
    endpoint: row.endpoint as Endpoint,
    model: row.model,
    template: row.template,
    priority: row.pool as Pool,
    lane: row.lane === null ? 'direct' : 'economy',
    direct_reason: directReasonView(row.directReason),
    department: row.department,
    user: row.userSlug,
    key_id: row.keyId,
    batch_id: row.groupKind === 'batch' ? row.groupId : null,
    run_id: row.groupKind === 'run' ? row.groupId : null,
    trial_id: row.groupKind === 'trial' ? row.groupId : null,
    reference: row.reference,
    metadata: row.metadata === null ? null : (JSON.parse(row.metadata) as Record<string, string>),
    tags: parseTags(row.tags ?? row.metadata),
    on_budget_exhausted: row.onBudgetExhausted as BudgetPolicy,
    waiting,
    waiting_on: waitingOn(row),
    created_at: row.createdAt.toISOString(),
    run_at: row.runAt.toISOString(),
    finish_by: row.finishBy?.toISOString() ?? null,
    finished_at: row.finishedAt?.toISOString() ?? null,
    error: faultView(shown(row.error)),
    cost_usd: formatUsd(costNanos),
    max_cost_usd: row.maxCostNanos === null ? null : formatUsd(row.maxCostNanos),
    client_request_id: row.clientRequestId,
    trace_id: row.traceparent?.split('-')[1] ?? null,
    prompt_erased: (row.erased & PART.prompt) !== 0,
    result_erased: (row.erased & PART.result) !== 0,
    cached: row.savedNanos !== null,
    saved_usd: formatUsd(row.savedNanos ?? sum(attempts.map(({ savedNanos }) => savedNanos ?? 0n))),
    attempts: attempts.map((attempt) => attemptView({ ...attempt, error: shown(attempt.error) })),
  };
}
