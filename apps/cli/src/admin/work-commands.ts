import {
  type BatchView,
  type CatalogueModelView,
  JOB_STATUSES,
  type JobSummary,
  MODEL_FEATURES,
} from '@sluice/contracts';
import { type Command, Option } from 'commander';
import { wholeNumber } from '../program.js';
import { dollars } from '../run/progress.js';
import { filtered } from './money-commands.js';
import { adminApi, answers, at, type Columns, minute } from './output.js';

const JOB: Columns<JobSummary> = {
  JOB: (job) => job.id,
  CREATED: (job) => minute(job.created_at),
  STATUS: (job) => job.status,
  USER: (job) => job.user,
  KEY: (job) => job.key_name,
  MODEL: (job) => job.attempts.at(-1)?.model ?? job.model,
  COST: (job) => dollars(job.cost_usd),
  NOTE: (job) => job.waiting?.message ?? job.error?.message,
};

const BATCH: Columns<BatchView> = {
  BATCH: (batch) => batch.id,
  FILE: (batch) => batch.filename,
  CREATED: (batch) => minute(batch.created_at),
  STATUS: (batch) => batch.status,
  USER: (batch) => batch.user,
  DONE: ({ request_counts: { completed, total } }) => `${completed}/${total}`,
  FAILED: (batch) => batch.request_counts.failed,
  COST: (batch) => dollars(batch.cost_usd),
  NOTE: (batch) => batch.waiting?.message ?? batch.errors?.data[0]?.message,
};

const MODEL: Columns<CatalogueModelView> = {
  MODEL: (model) => model.id,
  CONTEXT: (model) => model.context_tokens,
  '$/M IN': (model) => model.prompt_usd_per_million,
  '$/M OUT': (model) => model.completion_usd_per_million,
  FEATURES: (model) => model.features.join(',') || null,
};

function limited(command: Command): Command {
  return command.option('--limit <n>', 'The most to list', wholeNumber(1, 1_000_000), 20);
}

export function addModels(models: Command): void {
  models
    .addOption(new Option('--feature <name>').choices(MODEL_FEATURES))
    .addOption(new Option('--sort <order>').choices(['name', 'price', 'context']));
  answers(models, MODEL, (api, flags, ...words) =>
    api.list<CatalogueModelView>('/models', { ...flags, search: words.join(' ') || undefined }),
  );
}

export function addJobs(jobs: Command): void {
  answers(
    limited(filtered(jobs.command('list').description('Search jobs')))
      .addOption(new Option('--status <status>').choices(JOB_STATUSES))
      .option('--batch <id>', "That batch's lines")
      .option('--min-cost <usd>')
      .addOption(new Option('--sort <order>', 'The newest or the dearest first').choices(['time', 'cost'])),
    JOB,
    (
      api,
      { limit, csv, batch, minCost, ...rest }: { limit: number; csv?: boolean; batch?: string; minCost?: string },
    ) => {
      const query = { ...rest, batch_id: batch, min_cost_usd: minCost };
      return csv
        ? api.download('/jobs/export', query).then(() => undefined)
        : api.list<JobSummary>('/jobs', query, limit);
    },
  );
  answers(jobs.command('show <id>').description('Show a job, and why it waits or has failed'), JOB, (api, _flags, id) =>
    api.get<JobSummary>(at`/jobs/${id}`),
  );
  answers(jobs.command('cancel <id>').description('Cancel a job'), JOB, (api, _flags, id) =>
    api.send<JobSummary>('post', at`/jobs/${id}/cancel`),
  );
}

export function addBatches(batches: Command): void {
  answers(
    limited(batches.command('list').description('List batches, newest first')),
    BATCH,
    (api, { limit }: { limit: number }) => api.list<BatchView>('/batches', {}, limit),
  );
  answers(batches.command('show <id>').description('Show a batch, and why it waits'), BATCH, (api, _flags, id) =>
    api.get<BatchView>(at`/batches/${id}`),
  );
  const changes = {
    pause: 'Pause a batch',
    resume: 'Resume a batch',
    cancel: 'Cancel a batch',
    retry: 'Make a new batch of the failed lines',
  };
  for (const [verb, description] of Object.entries(changes))
    answers(batches.command(`${verb} <id>`).description(description), BATCH, (api, _flags, id) =>
      api.send<BatchView>('post', at`/batches/${id}/${verb}`),
    );
  batches
    .command('results <id>')
    .description('Print its results so far, as JSONL. The look goes into the audit log')
    .action(async (id: string) => (await adminApi()).download(at`/batches/${id}/results`));
}
