import { nowMs } from '@sluice/contracts';
import { type Queryable, RowSet, statement } from '@sluice/database';
import { type Gate, gateColumn } from '../state/gate.js';
import type { Flow } from './order/turns.js';

export const TRICKLE_MS = 100;

const FLOWS = new RowSet<Flow>({
  pool: ['text', ({ tenant }) => tenant.pool],
  flow: ['text', ({ tenant }) => tenant.flow],
});

const FIND_LINED_UP = statement<{ place: number }>(
  'find_lined_up_flows',
  `SELECT place::int FROM ${FLOWS.as('own', 'place')} WHERE EXISTS (
     SELECT FROM unnest($gates::text[]) AS later(gate) CROSS JOIN LATERAL (
       SELECT FROM open_jobs WHERE gate = later.gate AND pool = own.pool AND flow = own.flow ORDER BY run_at, id OFFSET $skippedJobs LIMIT 1
     ) line
   )`,
);

/**
 * Slows a flow that already has a long line at a later gate. Its next jobs would most likely be read and planned only to
 * join that line, and since that frees their slots at once, its whole backlog would follow and take all of the worker's
 * time. A few still pass, because one may be for a model that has no line.
 */
export class Trickle {
  /** By flow. */
  private readonly restsUntilMs = new Map<string, number>();

  /** A line is long from `lineJobs`. Its flow may then have `jobs` in each `TRICKLE_MS`. */
  constructor(private readonly sizes: { lineJobs: number; jobs: number }) {}

  async thin(source: Queryable, flows: Flow[], laterGates: Gate[]): Promise<{ flows: Flow[]; isThinned: boolean }> {
    for (const [name, untilMs] of this.restsUntilMs) if (untilMs <= nowMs()) this.restsUntilMs.delete(name);
    if (flows.length === 0 || laterGates.length === 0) return { flows, isThinned: false };
    const values = { gates: laterGates.map(gateColumn), skippedJobs: this.sizes.lineJobs - 1, ...FLOWS.values(flows) };
    const linedUp = new Set((await source.query(FIND_LINED_UP, values)).map(({ place }) => place - 1));
    const thinned = flows.flatMap((flow, index) => {
      if (!linedUp.has(index)) return flow;
      const name = flow.tenant.sharers[3];
      if (this.restsUntilMs.has(name)) return [];
      this.restsUntilMs.set(name, nowMs() + TRICKLE_MS);
      return { ...flow, jobs: flow.jobs.slice(0, this.sizes.jobs), hasMore: false };
    });
    return { flows: thinned, isThinned: linedUp.size > 0 };
  }
}
