import { formatUsd, type StepSummary } from '@sluice/contracts';
import type { Graph } from '../definitions/graph.js';

/** How far one step is. All of a run's are stored together, in its row. */
export interface StepState extends Pick<StepSummary, 'kind' | 'after' | 'calls' | 'reused' | 'error'> {
  status: Exclude<StepSummary['status'], 'waiting_for_input'>;
  isList: boolean;
  total: number;
  /** The items that have begun, that have ended, and of those the ones that have no value. */
  fed: number;
  done: number;
  skipped: number;
  /** The items that wait for a job or for input. */
  open: number;
  /** Of its items' values so far. */
  bytes: number;
  costNanos: string;
  startedAtMs?: number;
  /** Absent until it has used any. */
  usage?: Usage;
}

/** What a step has used of its run's allowances. */
export interface Usage {
  cpuMs: number;
  evaluations: number;
  /** Of what its expressions have given, apart from requests. */
  valueBytes: number;
  requestBytes: number;
}

export type StepStates = Map<string, StepState>;

export function firstStates({ steps }: Graph): StepStates {
  const counts = { total: 1, fed: 0, done: 0, skipped: 0, open: 0, bytes: 0, calls: 0, reused: 0 };
  return new Map(
    steps.map(({ name, kind, after, list }) => [
      name,
      { kind, after, status: 'pending', isList: list !== undefined, ...counts, costNanos: '0', error: null },
    ]),
  );
}

export function statesIn(json: string): StepStates {
  return new Map(JSON.parse(json) as [string, StepState][]);
}

export function statesText(states: StepStates): string {
  return JSON.stringify([...states]);
}

export function isOver({ status }: StepState): boolean {
  return status === 'succeeded' || status === 'skipped';
}

export function openOf(states: StepStates, kind: StepState['kind']): number {
  return [...states.values()].reduce((count, state) => count + (state.kind === kind ? state.open : 0), 0);
}

export function stepView({
  kind,
  after,
  status,
  isList,
  total,
  done,
  skipped,
  open,
  calls,
  reused,
  costNanos,
  error,
}: StepState): StepSummary {
  return {
    kind,
    after,
    status: status === 'running' && kind === 'wait' && open > 0 ? 'waiting_for_input' : status,
    items: isList && status !== 'pending' ? { total, done, skipped } : null,
    calls,
    reused,
    cost_usd: formatUsd(BigInt(costNanos)),
    error,
  };
}
