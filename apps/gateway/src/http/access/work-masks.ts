import {
  type AttemptView,
  batchSchema,
  type BatchView,
  chargeSchema,
  type ChargeView,
  CONTEXT_OVERFLOW,
  fault,
  type FaultView,
  type FoundRequest,
  foundRequestSchema,
  type JobSummary,
  jobSummarySchema,
  type LineFault,
  type RunError,
  type RunSummary,
  runSummarySchema,
  type StepSummary,
  type Tags,
  type Waiting,
} from '@sluice/contracts';
import type { z } from 'zod';
import { maskOf, type Rules, shown } from './mask.js';

const WITHHELD = 'The message is not shown to you, since it may quote a prompt.';

/** Codes of Sluice's own errors whose messages never hold what a caller sent. */
const HARMLESS_CODES = [
  'budget_exceeded',
  'cancelled',
  'deadline_exceeded',
  'key_revoked',
  'user_disabled',
  'user_moved',
];

function message(text: string, error: { code: string; sluice_code?: string }): string {
  return HARMLESS_CODES.includes(error.sluice_code ?? error.code) ? text : WITHHELD;
}

/** Tags and metadata say whom or what work is for, and reports of spending go by them. */
function labels<Labels extends Tags | null>(given: Labels): Labels {
  return given;
}

/** Numbers hold no content. A field of another type would not compile. */
function numbers<Counts extends Record<string, number | Record<string, number>> | null>(given: Counts): Counts {
  return given;
}

const waiting = maskOf<Waiting>(shown('reason', 'message', 'until'));

const error = maskOf<FaultView>({
  ...shown('status', 'retry_after_seconds'),
  message,
  // An upstream chooses these names, and can take them from the request.
  code: (code, { sluice_code: own = code }) => (code === CONTEXT_OVERFLOW ? code : own),
  sluice_code: (own, { code }) => (code === CONTEXT_OVERFLOW ? own : undefined),
  type: (_type, { status }) => fault(status, '', '').type,
  param: () => null,
  metadata: () => undefined,
});

const attemptRules: Rules<AttemptView> = {
  ...shown('number', 'kind', 'model', 'upstream', 'provider', 'service', 'generation_id'),
  ...shown('prompt_tokens', 'completion_tokens', 'hold_usd', 'cost_usd', 'unconfirmed', 'overrun', 'written_off'),
  ...shown('started_at', 'finished_at', 'duration_ms'),
  error,
};
const attempt = maskOf<AttemptView>(attemptRules);
const charge = maskOf<ChargeView>({ ...attemptRules, ...shown('id', 'job_id', 'department', 'user') });

const job = maskOf<JobSummary>({
  ...shown('id', 'object', 'status', 'department', 'user', 'key_id', 'key_name', 'batch_id', 'run_id', 'trace_id'),
  ...shown('trial_id', 'endpoint', 'model', 'template', 'priority', 'lane', 'on_budget_exhausted', 'waiting_on'),
  ...shown('created_at', 'run_at', 'finished_at', 'cost_usd', 'saved_usd', 'cached', 'prompt_erased', 'result_erased'),
  ...shown('reference', 'finish_by', 'max_cost_usd', 'client_request_id'),
  metadata: labels,
  tags: labels,
  direct_reason: maskOf<NonNullable<JobSummary['direct_reason']>>(shown('code', 'message')),
  waiting,
  error,
  attempts: (attempts) => attempts.map(attempt),
});

const lineFault = maskOf<LineFault>({ ...shown('code', 'line'), message, param: () => null });

const batch = maskOf<BatchView>({
  ...shown('id', 'object', 'status', 'department', 'user', 'endpoint', 'model', 'lane', 'paused', 'retry_of'),
  ...shown(
    'input_file_id',
    'output_file_id',
    'error_file_id',
    'is_spreadsheet',
    'completion_window',
    'validate_output',
  ),
  ...shown('created_at', 'in_progress_at', 'expires_at', 'finalizing_at', 'completed_at', 'failed_at', 'expired_at'),
  ...shown('cancelling_at', 'cancelled_at', 'estimated_finish_at', 'cost_usd', 'saved_usd', 'max_cost_usd'),
  ...shown('reuse', 'reused', 'finish_by'),
  at_risk: maskOf<NonNullable<BatchView['at_risk']>>(shown('reason', 'message')),
  filename: () => null,
  errors: (list) => list && { object: 'list', data: list.data.map(lineFault) },
  metadata: labels,
  overall: maskOf<BatchView['overall']>(
    shown('tries', 'latest_id', 'total', 'completed', 'reused', 'failed', 'not_run', 'cost_usd', 'saved_usd'),
  ),
  request_counts: numbers,
  lane_counts: numbers,
  usage: numbers,
  estimate: maskOf<NonNullable<BatchView['estimate']>>(shown('likely_usd', 'worst_case_usd')),
  waiting,
  waiting_for_budget: maskOf<NonNullable<BatchView['waiting_for_budget']>>(shown('budget', 'message')),
});

const runError = maskOf<RunError>({ ...shown('code', 'step'), message });

const step = maskOf<StepSummary>({
  ...shown('kind', 'status', 'calls', 'reused', 'cost_usd', 'answered_by', 'cut_short', 'failed_tools'),
  after: (names) => names,
  items: numbers,
  error: runError,
});

const run = maskOf<RunSummary>({
  ...shown('id', 'object', 'status', 'workflow', 'department', 'user', 'key_id', 'rerun_of', 'trace_id'),
  ...shown('cost_usd', 'max_cost_usd', 'input_erased', 'output_erased', 'created_at', 'finished_at'),
  tags: labels,
  waiting,
  error: runError,
  steps: (steps) => Object.fromEntries(Object.entries(steps).map(([name, summary]) => [name, step(summary)])),
});

/** What is shown of each kind of work to someone who may not read its content. */
export const WORK_MASKS = new Map<z.ZodType, (view: never) => unknown>([
  [jobSummarySchema, job],
  [foundRequestSchema, (found: FoundRequest): FoundRequest => (found.object === 'job' ? job(found) : found)],
  [chargeSchema, charge],
  [batchSchema, batch],
  [runSummarySchema, run],
]);
