import { randomUUID } from 'node:crypto';
import { type RunEstimate, UsageError, type WorkflowView } from '@sluice/contracts';
import { judge } from '@sluice/prompts/validation';
import { mostRoundsOf } from '@sluice/workflows';
import { AdminApi } from '../admin/admin-api.js';
import { dollars } from '../run/progress.js';
import { withAttachments } from './attachments.js';
import { readDefinition, readInput, warnOnce, workflowNamed } from './files.js';
import { followRun } from './follow.js';
import { outputFileAt } from './output-file.js';
import { RunsApi } from './runs-api.js';

export interface WorkflowFlags {
  input?: string[];
  attach?: string[];
  out?: string;
  maxCost?: string;
  economy?: boolean;
  dryRun?: boolean;
  rerun?: string;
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
  const body = { definition: readDefinition(path).definition, department };
  try {
    const { version } = await new AdminApi().send<WorkflowView>('put', `/workflows/${encodeURIComponent(name)}`, body);
    console.log(`Saved as ${name}@${version}.`);
    return 0;
  } catch (error) {
    if (!(error instanceof UsageError) || !error.message.startsWith('Sluice answered 403')) throw error;
    throw new UsageError(
      `${error.message}\nAn admin must save a workflow, or a manager for their own department. You can run the file without saving it: sluice workflow run ${path}`,
    );
  }
}

export function estimateText(estimates: RunEstimate[]): string {
  const calls = estimates.reduce((total, { most_calls: most }) => total + most, 0);
  const worstUsd = estimates.reduce((total, { worst_case_usd: usd }) => total + Number(usd ?? NaN), 0);
  const cost = Number.isNaN(worstUsd)
    ? 'unknown, since an expression chooses a model or a size'
    : dollars(String(worstUsd));
  return `Calls: at most ${calls}. Worst case: ${cost}. Nothing was run.`;
}

/** Someone who has lost sight of a run tends to repeat the command. */
async function warnOfUnfinished(api: RunsApi, workflow: string): Promise<void> {
  const [name = ''] = workflow.split('@');
  // Only a warning depends on it, so a failure must not stop the start.
  const latest = await api.latest().catch(() => []);
  const open = latest.filter((run) => !run.finished_at && run.workflow?.split('@')[0] === name);
  const [newest] = open;
  if (!newest) return;
  const more = open.length > 1 ? `, and ${open.length - 1} more` : '';
  console.error(
    `You already have an unfinished run of ${name}: ${newest.id} (${newest.status.replaceAll('_', ' ')})${more}. This starts another, which pays and acts again. "sluice workflow cancel RUN" ends either.`,
  );
}

export async function start(
  name: string,
  { input = [], attach = [], out, maxCost, economy, dryRun, rerun }: WorkflowFlags,
): Promise<number> {
  const [named, file] = [workflowNamed(name), outputFileAt(out)];
  const body = {
    ...named,
    input: await withAttachments(readInput(input), attach, out),
    max_cost_usd: maxCost,
    lane: economy ? 'economy' : undefined,
  };
  const api = new RunsApi();
  if (dryRun) {
    const estimate = await api.estimate(body);
    warnOnce(name, estimate.warnings);
    console.log(estimateText([estimate]));
    return 0;
  }
  if ('workflow' in named) await warnOfUnfinished(api, named.workflow);
  const { id } = await api.start(body, randomUUID(), rerun);
  console.error(`Started ${id}.`);
  return followRun(api, id, file, 'definition' in named ? named.definition : undefined);
}

export async function follow(id: string, { maxCost, out }: WorkflowFlags): Promise<number> {
  const [file, api] = [outputFileAt(out), new RunsApi()];
  if (maxCost !== undefined) await api.setCap(id, maxCost);
  return followRun(api, id, file);
}
