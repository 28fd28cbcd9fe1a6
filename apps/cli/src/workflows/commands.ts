import { runListQuerySchema, type RunSummary } from '@sluice/contracts';
import { type Command, Option } from 'commander';
import { answersAnyone, at, type Columns, minute } from '../admin/output.js';
import { runs, usdAmount, wholeNumber } from '../program.js';
import { dollars } from '../run/progress.js';
import type { InputFlags } from './reviews.js';
import { briefTroubles } from './troubles.js';
import type { WorkflowFlags } from './workflow.js';

const RUN: Columns<RunSummary> = {
  RUN: (run) => run.id,
  WORKFLOW: (run) => run.workflow,
  CREATED: (run) => minute(run.created_at),
  STATUS: (run) => run.status,
  USER: (run) => run.user,
  COST: (run) => dollars(run.cost_usd),
  NOTE: (run) =>
    [...briefTroubles(Object.values(run.steps)), run.waiting?.message ?? run.error?.message]
      .filter(Boolean)
      .join('; ') || null,
};

const CHANGES = {
  cancel: 'End a run. Calls that have been made are charged',
  pause: 'Start no more of a run until it is resumed',
  resume: 'Let a paused run go on',
};

function addRunControls(workflow: Command): void {
  answersAnyone(
    workflow
      .command('list')
      .description('List runs, newest first')
      .addOption(new Option('--status <status>').choices(runListQuerySchema.shape.status.unwrap().options))
      .option('--limit <n>', 'The most to list', wholeNumber(1, 1_000_000), 20),
    RUN,
    (api, { status, limit }: { status?: string; limit: number }) => api.list<RunSummary>('/runs', { status }, limit),
  );
  for (const [change, description] of Object.entries(CHANGES))
    answersAnyone<Pick<RunSummary, 'id' | 'status'>>(
      workflow.command(`${change} <run>`).description(description),
      { RUN: (run) => run.id, STATUS: (run) => run.status },
      (api, _flags, id) => api.send('post', at`/runs/${id}/${change}`),
    );
}

export function addWorkflowCommands(program: Command): void {
  const load = (): Promise<typeof import('./workflow.js')> => import('./workflow.js');
  const loadReviews = (): Promise<typeof import('./reviews.js')> => import('./reviews.js');
  const repeated = (one: string, earlier: string[] | undefined): string[] => [...(earlier ?? []), one];
  const out = [
    '--out <file>',
    'Write the output to an .xlsx, .csv, .jsonl or .json file, with a row for each item',
  ] as const;
  const workflow = program.command('workflow').description('Check, save and run workflows');
  workflow
    .command('check <file>')
    .description("Find a definition's faults. It needs no server")
    .action(runs(async (path: string) => (await load()).check(path)));
  workflow
    .command('save <name> <file>')
    .description('Store a definition, as an admin or a manager')
    .option('--department <id>', "Keep it to this department (default: a manager's own, or else everyone)")
    .action(
      runs(async (name: string, path: string, flags: { department?: string }) =>
        (await load()).save(name, path, flags),
      ),
    );
  workflow
    .command('run <file|name>')
    .description('Start a run, show its progress, and print its output')
    .option('--input <value>', 'JSON, a JSON file, name=text or name=@file. It can be repeated', repeated)
    .option(
      '--attach <name=path>',
      'Upload a document or a folder of them, as a list of {name, file_id}. It can be repeated',
      repeated,
    )
    .option(...out)
    .option('--max-cost <usd>', 'Spend no more than this', usdAmount)
    .option('--economy', "Pay about half, and wait for the upstream's batch service at each step")
    .option('--rerun <run>', "Reuse that run's input, and each answer whose request is unchanged")
    .option('--dry-run', 'Only work out the most that it can cost')
    .action(runs(async (name: string, flags: WorkflowFlags) => (await load()).start(name, flags)));
  workflow
    .command('follow <run>')
    .description("Show a run's progress, and print its output")
    .option(...out)
    .option('--max-cost <usd>', 'First change its cap', usdAmount)
    .action(runs(async (id: string, flags: WorkflowFlags) => (await load()).follow(id, flags)));
  workflow
    .command('reviews')
    .description('List what waits for your answer, with the command that gives it')
    .action(runs(async () => (await loadReviews()).listReviews()));
  workflow
    .command('input <run> <step> <value...>')
    .description('Give a step the input that it waits for, as JSON, a JSON file or name=value')
    .option('--index <n>', 'Which item, for a step with for_each', wholeNumber(0, 100_000))
    .option('--round <n>', "Which round of a step that repeats, or which of an agent's questions", wholeNumber(0, 1e6))
    .action(
      runs(async (id: string, step: string, values: string[], flags: InputFlags) =>
        (await loadReviews()).giveInput(id, step, values, flags),
      ),
    );
  addRunControls(workflow);
}
