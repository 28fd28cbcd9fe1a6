import type { RunSummary, StepSummary } from '@sluice/contracts';
import { printable } from '../admin/output.js';

type Steps = Pick<RunSummary, 'steps'>;

export const AGENT_ROOM =
  'An agent needs room for several turns: raise the cap by at least three times what that request could cost, or it will answer without its tools.';

function agentsIn(runs: Steps[]): [string, StepSummary][] {
  return runs.flatMap(({ steps }) => Object.entries(steps).filter(([, { kind }]) => kind === 'agent'));
}

export function hasAgentsLeft(run: Steps): boolean {
  return agentsIn([run]).some(([, { status }]) => ['pending', 'running', 'waiting_for_input'].includes(status));
}

function totalOf(steps: StepSummary[], countOf: (step: StepSummary) => number): number {
  return steps.reduce((total, step) => total + countOf(step), 0);
}

function toolsFailed(count: number): string {
  return `${count} tool ${count === 1 ? 'call' : 'calls'} failed`;
}

/** For a line of progress or a cell. */
export function briefTroubles(steps: StepSummary[]): string[] {
  const [cutShort, failed] = [totalOf(steps, (step) => step.cut_short), totalOf(steps, (step) => step.failed_tools)];
  return [cutShort > 0 && `${cutShort} cut short`, failed > 0 && toolsFailed(failed)].filter((fact) => fact !== false);
}

/** A run succeeds even if its agents could not do their work, so these sentences go beside its status. */
export function troublesOf(runs: Steps[]): string[] {
  const begun = agentsIn(runs).filter(([, { status }]) => status !== 'pending' && status !== 'skipped');
  const steps = begun.map(([, step]) => step);
  const [cutShort, failed] = [totalOf(steps, (step) => step.cut_short), totalOf(steps, (step) => step.failed_tools)];
  const agents = totalOf(steps, (step) => Math.max(step.items?.total ?? 1, step.cut_short));
  const [name, first] = begun.find(([, step]) => step.failed_tools > 0) ?? [];
  const who = agents === 1 ? 'The agent' : `${cutShort} of ${agents} agents`;
  return [
    cutShort > 0 &&
      `${who} ${cutShort === 1 ? 'was' : 'were'} cut short, and had to answer with no further tool call. Check the answers: ended_by says why. For "cap" raise --max-cost, and for "max_turns" the step's max_turns.`,
    failed > 0 &&
      `${toolsFailed(failed)}, so check the answers.${first?.error ? ` The first error, in ${name ?? ''}: ${printable(first.error.message)}` : ''}`,
  ].filter((sentence) => sentence !== false);
}
