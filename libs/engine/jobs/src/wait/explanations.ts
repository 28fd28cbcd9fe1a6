import { budgetName, limitAfterReset, obstacleTo, type Standing } from '@sluice/budgets';
import { formatUsd, largest, type Nanos, type Pool, type Waiting } from '@sluice/contracts';
import type { Gate } from '../state/gate.js';
import type { GroupKind } from '../state/groups.js';

/** An unfinished job, or those of a batch's lines that stand at one gate. */
export interface Waiter {
  pool: Pool;
  isRunning: boolean;
  /** It runs in an upstream batch. */
  isAway?: boolean;
  gate: Gate | null;
  need: bigint | null;
  groupKind?: GroupKind;
  /** Set if that is still to come. */
  runAt: Date | null;
  isRetry: boolean;
}

export interface Circumstances {
  isPaused: boolean;
  hasWorker: boolean;
  /** The budget or the outage that its gate names. */
  budget: Standing | undefined;
  outage: { message: string } | undefined;
}

export function waiting(reason: Waiting['reason'], message: string, until: Date | null = null): Waiting {
  return { reason, message, until: until?.toISOString() ?? null };
}

export function groupPaused(kind: GroupKind): Waiting {
  return waiting(`${kind}_paused`, `The ${kind} is paused until it is resumed.`);
}

export const AWAY = waiting(
  'economy',
  "It is with the upstream's batch service, which costs less and can take up to a day, or longer at Google.",
);

/** Says in a sentence or two what a job waits for. Its gate is the cause, unless its whole pool stands still. */
export function explain(waiter: Waiter, now: Circumstances): Waiting {
  const { pool, isRunning, runAt, isRetry } = waiter;
  if (isRunning) return waiter.isAway ? AWAY : waiting('running', 'The upstream is answering.');
  if (runAt && isRetry)
    return waiting('retry', `An attempt failed, and the next is due at ${runAt.toISOString()}.`, runAt);
  if (runAt) return waiting('scheduled', `It is scheduled for ${runAt.toISOString()}.`, runAt);
  if (now.isPaused)
    return waiting('pool_paused', `An admin has paused the ${pool} pool, which starts nothing until it is resumed.`);
  if (!now.hasWorker) return waiting('no_worker', `No worker is serving the ${pool} pool.`);
  return atGate(waiter, now) ?? waitingForSlot(pool);
}

export function waitingForSlot(pool: Pool): Waiting {
  return waiting('turn', `It is waiting for its turn at a free slot in the ${pool} pool.`);
}

/** Undefined in the backlog, and at a gate that is about to open. */
function atGate({ gate, need, groupKind }: Waiter, { budget, outage }: Circumstances): Waiting | undefined {
  switch (gate?.kind) {
    case 'memory':
      return waiting('memory', 'The request is large, and is waiting for its turn at the memory of a worker.');
    case 'holds':
    case 'budget':
      return budget && atBudget(budget, need ?? 0n, gate.kind === 'holds');
    case 'detached':
      return (
        budget &&
        waiting(
          'budget_holds',
          `${budgetName(budget)} has no more to spare for the economy lane until earlier work is back.`,
        )
      );
    case 'limit':
      return waiting('rate_limit', `It is waiting for its turn at the rate limit of ${nameOf(gate.id)}.`);
    case 'outage':
      return (
        outage &&
        waiting(
          'outage',
          `There is an outage of ${nameOf(gate.id)}. ${outage.message} The work goes on when a probe succeeds.`,
        )
      );
    case 'twin':
      return waiting('twin', 'An identical request is being answered, and this one will share its answer.');
    case 'secret':
      return waiting(
        'secret',
        "A worker could not read the upstream's stored key. The work goes on once one has the right SLUICE_SECRET, or the key is stored again.",
      );
    case 'group':
      return groupKind && groupPaused(groupKind);
    case 'backlog':
    case undefined:
      return undefined;
  }
}

function atBudget(budget: Standing, needNanos: Nanos, isInLine: boolean): Waiting | undefined {
  const { limitNanos, spentNanos, resetsAt } = budget;
  const [name, cost] = [budgetName(budget), `a request could cost up to $${formatUsd(needNanos)}`];
  if (obstacleTo(needNanos, budget) !== 'limit') {
    const message = `${name} is held by other calls for now, and ${cost}. Its turn comes as they end.`;
    return isInLine ? waiting('budget_holds', message) : undefined;
  }
  const laterNanos = limitAfterReset(budget);
  if (laterNanos === 0n || needNanos > laterNanos) {
    const advice = laterNanos === 0n ? '' : ', or the request is sent with a lower max_tokens or a cheaper model';
    return waiting(
      'over_limit',
      `${name} is $${formatUsd(laterNanos)}, and ${cost}. It can never fit, unless the limit is raised${advice}.`,
    );
  }
  const left = `$${formatUsd(largest(limitNanos - spentNanos))} of $${formatUsd(limitNanos)}`;
  const end = resetsAt ? `It resets at ${resetsAt.toISOString()}.` : 'The work goes on when the limit is raised.';
  return waiting('budget', `${name} has ${left} left, and ${cost}. ${end}`, resetsAt);
}

/** For the id of a limit or an outage. What follows a semicolon only narrows it to the job's own account or route. */
function nameOf(id: string): string {
  const [scope = '', ...subject] = id.replace(/;.*/, '').split('/');
  return scope === 'account' ? `the account at ${subject[0] ?? ''}` : `${scope} "${subject.join('/')}"`;
}
