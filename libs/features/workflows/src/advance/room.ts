import { nowMs } from '@sluice/contracts';
import type { StepState } from '../state/step-states.js';
import type { Changes } from './changes.js';

/** Nothing tells a run that its department has room again. A step that finds none waits for a part of its age. */
const ROOM_RETRY = { leastMs: 1000, mostMs: 300_000, ofAge: 1 / 4 };

export interface Room {
  /** How many more jobs the run may open. */
  room: number;
  /** How many its department has room for. */
  departmentRoom: number;
}

/** How many more calls a step may begin in this advance. If its department is in the way, the run comes back. */
export function roomForCalls(
  changes: Changes,
  { open, startedAtMs = nowMs() }: StepState,
  { room, departmentRoom }: Room,
): number {
  const added = changes.jobs.length;
  // A step that has nothing open need not wait for the others' windows.
  const inWindow = Math.max(room - added, open === 0 ? 1 : 0);
  const inDepartment = departmentRoom - added;
  if (inWindow > 0 && inDepartment <= 0) {
    const backOffMs = added > 0 ? 0 : (nowMs() - startedAtMs) * ROOM_RETRY.ofAge;
    changes.comeBack(Math.min(Math.max(backOffMs, ROOM_RETRY.leastMs), ROOM_RETRY.mostMs));
  }
  return Math.min(inWindow, inDepartment);
}
