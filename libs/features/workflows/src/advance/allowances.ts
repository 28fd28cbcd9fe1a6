import { WORKFLOW_LIMITS } from '@sluice/contracts';
import type { Usage } from '../state/step-states.js';
import type { Changes } from './changes.js';

const { expressionMs, msPerEvaluation, valueBytes, bytesPerTurn, requestBytes } = WORKFLOW_LIMITS.run;
const NOTHING: Usage = { cpuMs: 0, evaluations: 0, valueBytes: 0, requestBytes: 0 };

function added(usage: Usage, more: Partial<Usage> = {}): Usage {
  const sum = (name: keyof Usage): number => usage[name] + Math.round(more[name] ?? 0);
  return {
    cpuMs: sum('cpuMs'),
    evaluations: sum('evaluations'),
    valueBytes: sum('valueBytes'),
    requestBytes: sum('requestBytes'),
  };
}

function excessIn(usage: Usage, turns: number): { code: string; message: string } | undefined {
  if (usage.cpuMs > expressionMs + msPerEvaluation * usage.evaluations) {
    const message = `A run's expressions may together take ${expressionMs / 1000} seconds, and ${msPerEvaluation} ms more for each that is worked out.`;
    return { code: 'run_too_slow', message };
  }
  if (usage.valueBytes > valueBytes + bytesPerTurn * turns)
    return {
      code: 'run_too_large',
      message: `A run's expressions may together give ${valueBytes / 2 ** 20} MB of values, and ${bytesPerTurn / 1024} kB more for each turn of an agent.`,
    };
  if (usage.requestBytes > requestBytes)
    return {
      code: 'run_too_large',
      message: `A run's requests may together have ${requestBytes / 2 ** 30} GB, with the stored responses that they refer to.`,
    };
  return undefined;
}

/** Counts work that no budget sees. A run that has used too much fails, even at a step that skips its errors. */
export function spend(changes: Changes, step: string, used: Partial<Usage>): void {
  const state = changes.stateOf(step);
  state.usage = added(state.usage ?? NOTHING, used);
  const states = [...changes.states.values()];
  const turns = states.reduce((count, { kind, calls, reused }) => count + (kind === 'agent' ? calls + reused : 0), 0);
  const excess = excessIn(
    states.reduce((total, { usage }) => added(total, usage), NOTHING),
    turns,
  );
  if (excess) changes.fail({ ...excess, step });
}
