import { nowMs } from '@sluice/contracts';
import { openOf, type StepState } from '../state/step-states.js';
import type { Changes } from './changes.js';

/** Nothing tells a run that its department has room again. A step that finds none waits for a part of its age. */
const ROOM_RETRY = { leastMs: 1000, mostMs: 300_000, ofAge: 1 / 4 };

/** What a run may have open at once. */
export const WINDOW = { requests: 200, agents: 500 };
/** They are stored as they begin, and a cap may let only a few take their first turn. */
const AGENTS_AT_ONCE = 25;

export interface Room {
  /** How many more jobs the run may open. */
  room: number;
  /** How many its department has room for. */
  departmentRoom: number;
}

/** How many more items a step may begin in this advance. If its department is in the way, the run comes back. */
export function roomFor(
  changes: Changes,
  { kind, open, startedAtMs = nowMs() }: StepState,
  { room, departmentRoom }: Room,
): number {
  if (kind === 'value' || kind === 'wait') return Infinity;
  const added = changes.jobs.length;
  const agents = changes.states.values().reduce((count, state) => count + (state.kind === 'agent' ? state.open : 0), 0);
  const ofKind = { agent: Math.min(WINDOW.agents - agents, AGENTS_AT_ONCE), call: Infinity, search: Infinity };
  const left =
    kind === 'http' ? WINDOW.requests - openOf(changes.states, 'requests') : Math.min(room - added, ofKind[kind]);
  // A step that has nothing open need not wait for the others' windows.
  const inWindow = Math.max(left, open === 0 ? 1 : 0);
  const inDepartment = departmentRoom - added;
  if (inWindow > 0 && inDepartment <= 0) {
    const backOffMs = added > 0 ? 0 : (nowMs() - startedAtMs) * ROOM_RETRY.ofAge;
    changes.comeBack(Math.min(Math.max(backOffMs, ROOM_RETRY.leastMs), ROOM_RETRY.mostMs));
  }
  return Math.min(inWindow, inDepartment);
}
