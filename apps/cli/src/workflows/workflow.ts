import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { isText, type RunEstimate, type StepSummary, UsageError, type WorkflowView } from '@sluice/contracts';
import { judge } from '@sluice/prompts/validation';
import { mostRoundsOf } from '@sluice/workflows';
import { AdminApi } from '../admin/admin-api.js';
import { dollars } from '../run/progress.js';
import { readDefinition, readInput, workflowNamed } from './files.js';
import { isAtCap, RunsApi } from './runs-api.js';

const POLL_SECONDS = 0.3;
const POLL_FOR_INPUT_MS = 1000;

export interface WorkflowFlags {
  input?: string[];
  maxCost?: string;
  economy?: boolean;
  dryRun?: boolean;
  rerun?: string;
}

/** A model's words may hold terminal codes. */
function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, ' ');
}

export function check(path: string): number {
  const { graph } = readDefinition(path);
  for (const [place, schema] of graph.schemas) {
    const { problem } = judge({ schemaText: JSON.stringify(schema) });
    if (problem) throw new UsageError(`${path}: ${place}: The JSON Schema cannot be used: ${problem}.`);
  }
  if (graph.warnings.some(({ isCertain }) => isCertain)) throw new UsageError(`${path} has the faults above.`);
  for (const step of graph.steps) {
    const facts = [
      step.kind,
      mostRoundsOf(step) > 1 && `up to ${mostRoundsOf(step)} times`,
      step.after.length > 0 && `after ${step.after.join(', ')}`,
    ];
    console.log(`${step.name}: ${facts.filter(Boolean).join(', ')}`);
  }
  console.log(`${path} has no faults${graph.warnings.length > 0 ? ', but see the warnings above' : ''}.`);
  return 0;
}

export async function save(name: string, path: string, { department }: { department?: string }): Promise<number> {
  const { version } = await new AdminApi().send<WorkflowView>('put', `/workflows/${encodeURIComponent(name)}`, {
    definition: readDefinition(path).definition,
    department,
  });
  console.log(`Saved as ${name}@${version}.`);
  return 0;
}

export function estimateText(estimates: RunEstimate[]): string {
  const calls = estimates.reduce((total, { most_calls: most }) => total + most, 0);
  const worstUsd = estimates.reduce((total, { worst_case_usd: usd }) => total + Number(usd ?? NaN), 0);
  const cost = Number.isNaN(worstUsd)
    ? 'unknown, since an expression chooses a model or a size'
    : dollars(String(worstUsd));
  return `Calls: at most ${calls}. Worst case: ${cost}. Nothing was run.`;
}

export async function start(
  name: string,
  { input = [], maxCost, economy, dryRun, rerun }: WorkflowFlags,
): Promise<number> {
  const body = {
    ...workflowNamed(name),
    input: readInput(input),
    max_cost_usd: maxCost,
    lane: economy ? 'economy' : undefined,
  };
  const api = new RunsApi();
  if (dryRun) {
    console.log(estimateText([await api.estimate(body)]));
    return 0;
  }
  const { id } = await api.start(body, randomUUID(), rerun);
  console.error(`Started ${id}.`);
  return follow(id, {});
}

export async function giveInput(
  id: string,
  name: string,
  values: string[],
  { index }: { index?: number },
): Promise<number> {
  await new RunsApi().giveInput(id, name, { value: readInput(values), index });
  console.log(`${name} has its input.`);
  return 0;
}

function describe(name: string, { status, items, reused, cost_usd: cost, error }: StepSummary): string {
  const facts = [
    status.replaceAll('_', ' '),
    items && `${items.done}/${items.total}`,
    reused > 0 && `${reused} reused`,
    Number(cost) > 0 && dollars(cost),
  ];
  return `${name}: ${facts.filter(Boolean).join(', ')}${error && status !== 'failed' ? ` (${plain(error.message)})` : ''}`;
}

/** Progress goes to standard error, and the output alone to standard output. */
export async function follow(id: string, { maxCost }: WorkflowFlags): Promise<number> {
  const api = new RunsApi();
  process.on('SIGINT', () => {
    console.error(`\nStopped. The run goes on: "sluice workflow follow ${id}" follows it again.`);
    process.exit(130);
  });
  const said = new Map<string, string>();
  const say = (topic: string, text: string): void => {
    if (said.get(topic) !== text) console.error(text);
    said.set(topic, text);
  };

  let run = await (maxCost === undefined ? api.get(id) : api.setCap(id, maxCost));
  for (; ; run = await api.get(id, POLL_SECONDS)) {
    for (const [name, step] of Object.entries(run.steps)) {
      const isNews = step.status !== 'pending' && said.get(name) !== describe(name, step);
      if (isNews) say(name, describe(name, step));
      if (!isNews || step.status !== 'waiting_for_input') continue;
      for (const { index, round, message } of (await api.step(id, name)).waits)
        say(
          `${name} ${index} ${round}`,
          `  ${plain(message ?? 'It needs input.')}\n  sluice workflow input ${id} ${name} ${step.items ? `--index ${index} ` : ''}JSON`,
        );
    }
    if (run.waiting && !['running', 'turn', 'input', 'finalizing'].includes(run.waiting.reason))
      say('', run.waiting.message);
    if (run.finished_at ?? isAtCap(run)) break;
    if (run.status === 'waiting_for_input') await sleep(POLL_FOR_INPUT_MS);
  }

  if (run.status === 'succeeded')
    console.log(isText(run.output) ? plain(run.output) : JSON.stringify(run.output, null, 2));
  const failure =
    run.error &&
    ` at ${run.error.step ?? 'its end'}: ${plain(run.error.message)} To reuse what was answered, add --rerun ${id}`;
  console.error(
    run.finished_at
      ? `The run has ${run.status === 'cancelled' ? 'been cancelled' : run.status}, for ${dollars(run.cost_usd)}${failure ? `,${failure}` : '.'}`
      : `The run has reached its cap. To go on: sluice workflow follow ${id} --max-cost USD`,
  );
  return run.status === 'succeeded' ? 0 : 1;
}
