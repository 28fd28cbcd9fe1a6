import { badRequest, type Fault, fault, now } from '@sluice/contracts';
import type { GateKind } from './gate.js';
import type { JobState } from './job-state.js';

const RETRY_AFTER_DEADLINE_SECONDS = 5;

const WAITS: Partial<Record<GateKind, string>> = {
  memory: 'it was waiting for a worker to have memory for it',
  holds: 'it was waiting for other calls to release what they hold of its budget',
  budget: 'it was waiting for its budget to have room',
  twin: 'it was waiting for the answer to an identical request',
};

/** Not a part of the schema, since a repeated request must find its job even when that time has passed. */
export function assertDeadlineAhead(finishBy: Date | null | undefined, runAt?: Date): void {
  if (finishBy && finishBy <= now())
    throw badRequest('invalid_request', 'finish_by: That time has passed.', 'finish_by');
  if (finishBy && runAt && finishBy <= runAt)
    throw badRequest('invalid_request', 'finish_by: Must be later than run_at.', 'finish_by');
}

export function isOverdue({ expiresInMs }: JobState): boolean {
  return expiresInMs !== null && expiresInMs <= 0;
}

export function deadlinePassed({ status, gate, replyTo }: JobState): Fault {
  const waiting =
    gate?.kind === 'limit'
      ? `it was waiting at the rate limit of ${gate.id}`
      : (WAITS[gate?.kind ?? 'backlog'] ?? 'it was still waiting to run');
  const state = status === 'running' ? 'the upstream was still answering' : waiting;
  const message =
    replyTo === null
      ? `The job reached its deadline while ${state}.`
      : `The call reached its deadline while ${state}. POST /v1/jobs has no deadline unless you set one.`;
  return { ...fault(504, 'deadline_exceeded', message), retry_after_seconds: RETRY_AFTER_DEADLINE_SECONDS };
}
