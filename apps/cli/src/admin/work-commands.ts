import {
  type BatchView,
  type CatalogueModelView,
  type FoundRequest,
  JOB_STATUSES,
  type JobSummary,
  type List,
  MODEL_FEATURES,
  UsageError,
} from '@sluice/contracts';
import { type Command, Option } from 'commander';
import { wholeNumber } from '../program.js';
import { dollars } from '../run/progress.js';
import { filtered } from './money-commands.js';
import { answers, answersAnyone, at, type Columns, minute, ownApi, widestApi } from './output.js';
import { JOB, type ShowFlags, showRequest } from './show-request.js';

const OWN_JOB_FILTERS = ['status', 'tag', 'batch', 'reference'];

interface JobListFlags {
  limit: number;
  csv?: boolean;
  batch?: string;
  minCost?: string;
  reference?: string;
}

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

/** The callers' list would ignore any other, and so seem to have filtered. */
function assertOwnFilters(flags: Record<string, unknown>): void {
  const other = Object.keys(flags).find((name) => flags[name] !== undefined && !OWN_JOB_FILTERS.includes(name));
  if (other !== undefined)
    throw new UsageError(
      `--${other} needs a managing key, or "sluice login --manage". Without one, filter by --${OWN_JOB_FILTERS.join(' or --')}.`,
    );
}

function limited(command: Command): Command {
  return command.option('--limit <n>', 'The most to list', wholeNumber(1, 1_000_000), 20);
}

export function addModels(models: Command): void {
  models
    .addOption(new Option('--feature <name>').choices(MODEL_FEATURES))
    .addOption(new Option('--sort <order>').choices(['name', 'price', 'context']));
  answersAnyone(models, MODEL, (api, flags, ...words) =>
    api.list<CatalogueModelView>(api.isOwn ? '/catalogue' : '/models', {
      ...flags,
      search: words.join(' ') || undefined,
    }),
  );
}

export function addJobs(jobs: Command): void {
  answersAnyone(
    limited(filtered(jobs.command('list').description('Search jobs')))
      .addOption(new Option('--status <status>').choices(JOB_STATUSES))
      .option('--batch <id>', "That batch's lines")
      .option('--reference <text>', 'Your own jobs with that reference')
      .option('--min-cost <usd>')
      .addOption(new Option('--sort <order>', 'The newest or the dearest first').choices(['time', 'cost'])),
    JOB,
    async (widest, { limit, csv, batch, minCost, ...rest }: JobListFlags) => {
      const api = rest.reference === undefined ? widest : await ownApi();
      if (api.isOwn) assertOwnFilters({ ...rest, csv, batch, 'min-cost': minCost });
      const query = { ...rest, batch_id: batch, min_cost_usd: minCost };
      return csv
        ? api.download('/jobs/export', query).then(() => undefined)
        : api.list<JobSummary>('/jobs', query, limit);
    },
  );
  jobs
    .command('show <id>')
    .description('Show a job with its attempts, or a refused request, by any id or your own reference')
    .option('--before <time>', "For an old id of the upstream's: a time just after the request")
    .option('--json', 'Print JSON, as the admin API gives it')
    .action(async (id: string, flags: ShowFlags) => showRequest(await widestApi(), id, flags));
  answersAnyone(jobs.command('cancel <id>').description('Cancel a job'), JOB, async (api, _flags, id) => {
    // The callers' API would deliver an ended job's result, which some departments then erase.
    const [found] = api.isOwn ? (await api.get<List<FoundRequest>>(at`/requests/${id}`)).data : [];
    const hasEnded = found?.object === 'job' && found.id === id && found.finished_at;
    const job = hasEnded ? found : await api.send<JobSummary>('post', at`/jobs/${id}/cancel`);
    if (job.status !== 'cancelled') console.error('The job had ended already, so nothing was cancelled.');
    return job;
  });
  answers(
    jobs
      .command('retry <id>')
      .description('Queue your own failed, dead or expired job again')
      .option('--max-cost <usd>', 'A new cap, for all its attempts together'),
    JOB,
    (api, { maxCost }: { maxCost?: string }, id) =>
      api.send<JobSummary>('post', at`/jobs/${id}/retry`, { max_cost_usd: maxCost }),
    ownApi,
  );
}

export function addBatches(batches: Command): void {
  answersAnyone(
    limited(batches.command('list').description('List batches, newest first')),
    BATCH,
    (api, { limit }: { limit: number }) => api.list<BatchView>('/batches', {}, limit),
  );
  answersAnyone(batches.command('show <id>').description('Show a batch, and why it waits'), BATCH, (api, _flags, id) =>
    api.get<BatchView>(at`/batches/${id}`),
  );
  const changes = {
    pause: 'Pause a batch',
    resume: 'Resume a batch',
    cancel: 'Cancel a batch',
    retry: 'Make a new batch of the failed lines',
  };
  for (const [verb, description] of Object.entries(changes))
    answersAnyone(batches.command(`${verb} <id>`).description(description), BATCH, (api, _flags, id) =>
      api.send<BatchView>('post', at`/batches/${id}/${verb}`),
    );
  batches
    .command('results <id>')
    .description('Print its results so far, as JSONL. With a managing key, the look goes into the audit log')
    .action(async (id: string) => (await widestApi()).download(at`/batches/${id}/results`));
}
