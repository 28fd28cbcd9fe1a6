import assert from 'node:assert';
import { eventually } from './eventually.js';
import type { Stack } from './stack.js';

export const ECONOMY = { lane: 'economy' };

/** An uncertain submission is known to be absent after the time limit and two polls. */
export const QUICK_ECONOMY = {
  SLUICE_ECONOMY_GATHER_SECONDS: '0',
  SLUICE_ECONOMY_POLL_SECONDS: '1',
  SLUICE_UPSTREAM_TIMEOUT_SECONDS: '2',
};

/** Gives the batches that the simulator accepts from now on. */
export function watchBatches({ simulator: { batches } }: Stack) {
  const before = batches.all.length;
  return () => batches.all.slice(before);
}

/** Waits until this many lines are in batches that the upstream is working on. */
export function linesAway({ simulator }: Stack, count: number) {
  return eventually(() => {
    const working = simulator.batches.all.filter(({ status }) => status === 'in_progress');
    assert.equal(working.flatMap(({ customIds }) => customIds).length, count);
  });
}

/** Waits until the lane has nothing left to do, and the ledger equals the bill. */
export async function laneAtRest(stack: Stack, limitMs?: number) {
  const open =
    "SELECT stage FROM upstream_batches WHERE stage NOT IN ('done', 'left') UNION ALL SELECT job_id FROM away_lines";
  await eventually(async () => assert.deepEqual(await stack.sql(open), []), limitMs);
  await stack.ledgerMatchesBill();
}

/** Moves a batch's deadline, as if the time had passed. */
export function deadlineIn(stack: Stack, id: string, seconds: number) {
  const sql = `UPDATE groups SET finish_by = now() + $2 * interval '1 s', next_at = now(), fence = fence + 1 WHERE id = $1`;
  return stack.sql(sql, [id, seconds]);
}
