import type { Capacity, Portion } from './capacity.js';
import type { FairShare } from './fair-share.js';
import type { Tenant } from './tenant.js';

/** A call that has run for less than this is expected to end soon. */
const LEAST_PATIENCE_MS = 2000;

export interface WaitingJob {
  id: string;
  /** What it asked for at its gate: nanodollars, bytes or tokens. */
  need: number;
  waitedMs: number;
}

/** The first of one tenant's jobs at a gate, oldest first. */
export interface Flow {
  tenant: Tenant;
  jobs: WaitingJob[];
  /** There may be others behind these. */
  hasMore: boolean;
}

/** A gate's answer to "how much may pass now?". */
export interface Room {
  capacity: Capacity;
  /** How much of the capacity a job takes. By default, one. */
  amountOf?: (need: number) => number;
  /** How much a job counts towards its tenant's share. By default, its amount. */
  costOf?: (need: number) => number;
}

export interface Turn {
  job: WaitingJob;
  /** Already taken from the capacity. */
  portion: Portion;
}

export interface ChosenTurns {
  turns: Turn[];
  /** It ended because a tenant whose turn had come has more jobs than were read. */
  isCutShort: boolean;
}

/**
 * Decides who goes next, at every gate.
 *
 * When the job whose turn it is does not fit, what comes free is kept for it, and others get only the reserve. But while
 * it is kept out by calls that linger, that would only trap the rest, so whatever fits goes past. A call lingers once
 * it has run for half as long as the job has waited: the job's claim grows with its wait, and so it cannot starve.
 */
export function chooseTurns(flows: Flow[], room: Room, share: FairShare, nowMs: number): ChosenTurns {
  const { capacity, amountOf = (): number => 1, costOf = amountOf } = room;
  const oldestFirst = flows.toSorted((a, b) => (b.jobs[0]?.waitedMs ?? 0) - (a.jobs[0]?.waitedMs ?? 0));
  const lines = new Map(oldestFirst.map((flow) => [flow.tenant, { flow, left: [...flow.jobs] }]));
  const turns: Turn[] = [];
  let blocked: { keepsRoom: boolean } | undefined;
  const mayGo = (tenant: Tenant, { need }: WaitingJob): boolean => {
    const amount = amountOf(need);
    return amount === 0 || (blocked?.keepsRoom ? capacity.fitsReserve(tenant, amount) : capacity.fits(tenant, amount));
  };

  share.begin([...lines.keys()]);
  for (let tenant = share.next(capacity); tenant; tenant = share.next(capacity)) {
    const line = lines.get(tenant);
    const [first] = line?.left ?? [];
    if (first && !blocked && !mayGo(tenant, first)) {
      const patienceMs = Math.max(first.waitedMs / 2, LEAST_PATIENCE_MS);
      blocked = { keepsRoom: capacity.wouldFitBeside(nowMs - patienceMs, amountOf(first.need)) };
      // In one sweep, since finding whose turn it is costs a look at every sibling.
      for (const [other, { left }] of lines)
        if (left.length > 0 && !left.some((job) => mayGo(other, job))) share.leave(other);
      continue;
    }
    if (!first && line?.flow.hasMore) return { turns, isCutShort: true };
    const place = line?.left.findIndex((job) => mayGo(line.flow.tenant, job)) ?? -1;
    const [job] = place === -1 ? [] : (line?.left.splice(place, 1) ?? []);
    if (job) {
      turns.push({ job, portion: capacity.take(tenant, amountOf(job.need), nowMs) });
      share.charge(tenant, Math.max(costOf(job.need), 1));
    } else {
      share.leave(tenant);
    }
  }
  return { turns, isCutShort: false };
}
