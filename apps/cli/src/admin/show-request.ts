import type { AttemptView, FoundRequest, JobSummary, List, RefusalView } from '@sluice/contracts';
import { dollars } from '../run/progress.js';
import type { AdminApi } from './admin-api.js';
import { at, type Columns, minute, textTable } from './output.js';

export const JOB: Columns<JobSummary> = {
  JOB: (job) => job.id,
  CREATED: (job) => minute(job.created_at),
  STATUS: (job) => job.status,
  USER: (job) => job.user,
  KEY: (job) => job.key_name ?? job.key_id,
  MODEL: (job) => job.attempts.at(-1)?.model ?? job.model,
  COST: (job) => dollars(job.cost_usd),
  NOTE: (job) => job.waiting?.message ?? job.error?.message,
};

const TERMS: Columns<JobSummary> = {
  REFERENCE: (job) => job.reference,
  TAGS: ({ tags }) =>
    Object.entries(tags)
      .map((pair) => pair.join('='))
      .join(', ') || null,
  CAP: (job) => job.max_cost_usd && dollars(job.max_cost_usd),
  DEADLINE: (job) => minute(job.finish_by),
};

const ATTEMPT: Columns<AttemptView> = {
  ATTEMPT: ({ number, kind }) => (kind === 'primary' ? number : `${number} (${kind})`),
  MODEL: (attempt) => attempt.model,
  PROVIDER: (attempt) => attempt.provider,
  GENERATION: (attempt) => attempt.generation_id,
  'TOKENS IN': (attempt) => attempt.prompt_tokens,
  'TOKENS OUT': (attempt) => attempt.completion_tokens,
  MS: (attempt) => attempt.duration_ms,
  COST: (attempt) => dollars(attempt.cost_usd),
  ERROR: ({ error }) => error && `${error.code}: ${error.message}`,
};

const REFUSAL: Columns<RefusalView> = {
  REFUSAL: (refusal) => refusal.id,
  CREATED: (refusal) => minute(refusal.created_at),
  REQUEST: ({ method, path }) => `${method} ${path ?? '(no such endpoint)'}`,
  STATUS: (refusal) => refusal.status,
  CODE: (refusal) => refusal.code,
  FIELD: (refusal) => refusal.param,
  MODEL: (refusal) => refusal.model,
  USER: (refusal) => refusal.user,
  KEY: (refusal) => refusal.key_name ?? refusal.key_id,
};

export interface ShowFlags {
  before?: string;
  json?: boolean;
}

function tablesOf(found: FoundRequest): string[] {
  if (found.object === 'refusal') return [textTable([found], REFUSAL)];
  return [
    textTable([found], JOB),
    ...(Object.values(TERMS).some((cell) => cell(found)) ? [textTable([found], TERMS)] : []),
    found.attempts.length > 0 ? textTable(found.attempts, ATTEMPT) : 'No call has been made.',
  ];
}

export async function showRequest(api: AdminApi, id: string, { before, json }: ShowFlags): Promise<void> {
  const { data, has_more: hasMore } = await api.get<List<FoundRequest>>(at`/requests/${id}`, { before });
  // A job's own id gives that job alone, as scripts expect.
  const [first] = data;
  const shown = first?.id === id ? [first] : data;
  console.log(
    json ? JSON.stringify(shown.length === 1 ? first : shown, null, 2) : shown.flatMap(tablesOf).join('\n\n'),
  );
  if (hasMore && shown.length > 1) console.error(`More requests have this id. These are the latest ${data.length}.`);
}
