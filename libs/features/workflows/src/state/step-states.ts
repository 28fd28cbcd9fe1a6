import { formatUsd, type StepSummary } from '@sluice/contracts';
import type { Graph } from '../definitions/graph.js';

/** A request is one to a service. */
export type Awaited = 'jobs' | 'inputs' | 'requests';

/** How far one step is. All of a run's are stored together, in its row. */
export interface StepState extends Pick<StepSummary, 'kind' | 'after' | 'calls' | 'reused' | 'error'> {
  status: Exclude<StepSummary['status'], 'waiting_for_input'>;
  isList: boolean;
  total: number;
  /** The items that have begun, that have ended, and of those the ones that have no value. */
  fed: number;
  done: number;
  skipped: number;
  /** The items that have begun and not ended, and what those wait for. */
  open: number;
  awaits: Record<Awaited, number>;
  /** Of its items' values so far. */
  bytes: number;
  costNanos: string;
  startedAtMs?: number;
  answeredBy?: string;
  cutShort?: number;
  failedTools?: number;
  /** Those that are open, by their items. */
  agents?: Record<number, AgentState>;
  /** Absent until it has used any. */
  usage?: Usage;
}

/** Why an agent's turn is its last, and has no tools. */
export type LastTurnCause = 'max_turns' | 'cap' | 'length' | 'silence';

/** How far one agent is. */
export interface AgentState {
  round: number;
  /** From 0. If it is due, it has not begun. */
  turn: number;
  isDue: boolean;
  /** The tool calls that have no result yet. */
  openTools: number;
  /** Of all that has been added to its conversation. */
  saidBytes: number;
  lastBy?: LastTurnCause;
  /** What it keeps of the run's cap, for the turn that is on its way and for a last one. */
  turnNanos?: string;
  lastNanos?: string;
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
      {
        kind,
        after,
        status: 'pending',
        isList: list !== undefined,
        ...counts,
        awaits: { jobs: 0, inputs: 0, requests: 0 },
        costNanos: '0',
        error: null,
      },
    ]),
  );
}

/** In a run of 0.2.0, a step's kind says what its open items wait for. */
export function statesIn(json: string): StepStates {
  const stored = JSON.parse(json) as [string, Omit<StepState, 'awaits'>][];
  return new Map(
    stored.map(([name, state]) => {
      const openIf = (kind: string): number => (state.kind === kind ? state.open : 0);
      return [name, { awaits: { jobs: openIf('call'), inputs: openIf('wait'), requests: 0 }, ...state }];
    }),
  );
}

export function statesText(states: StepStates): string {
  return JSON.stringify([...states]);
}

export function isOver({ status }: StepState): boolean {
  return status === 'succeeded' || status === 'skipped';
}

export function openOf(states: StepStates, awaited: Awaited): number {
  return states.values().reduce((count, { awaits }) => count + awaits[awaited], 0);
}

export function stepView({
  kind,
  after,
  status,
  isList,
  total,
  done,
  skipped,
  awaits,
  answeredBy,
  cutShort = 0,
  failedTools = 0,
  calls,
  reused,
  costNanos,
  error,
}: StepState): StepSummary {
  return {
    kind,
    after,
    status: status === 'running' && awaits.inputs > 0 ? 'waiting_for_input' : status,
    items: isList && status !== 'pending' ? { total, done, skipped } : null,
    calls,
    reused,
    cost_usd: formatUsd(BigInt(costNanos)),
    cut_short: cutShort,
    failed_tools: failedTools,
    error,
    answered_by: answeredBy ?? null,
  };
}
