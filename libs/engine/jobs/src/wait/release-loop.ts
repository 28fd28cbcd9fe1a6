import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { nowMs, type Pool, POOLS } from '@sluice/contracts';
import { Database, type Queryable } from '@sluice/database';
import { Policies } from '@sluice/identity';
import { Bus, type NewTicket } from '@sluice/runtime/queue';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Pauses } from '../throttling/index.js';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Gate, gateIn, type GateKind } from '../state/gate.js';
import { CHANNELS, Notices } from '../state/notices.js';
import type { Portion } from './order/capacity.js';
import { FairShare } from './order/fair-share.js';
import { chooseTurns, type Flow, type Room, type Turn } from './order/turns.js';
import { type Trickle, TRICKLE_MS } from './trickle.js';
import { listGates, type Opening, readFlows, reopen, takeJobs } from './waiting-jobs.js';

/** Notices only make the loop prompt. At this interval it finds every gate in Postgres. */
const SURVEY_MS = 250;
/** While no job waits, only every fourth survey is made. */
const SURVEY_REST_MS = 3.5 * SURVEY_MS;
/** Lets the causes for a look gather. */
const GATHER_MS = 5;
/** A busy gate's looks would otherwise follow one another without a gap, and take Postgres from the claims that they lead to. */
const MAX_REST_MS = 100;
/** A kind with thousands of gates, such as a budget for each session, is tended less often unless a notice says why. */
const IDLE_REST = { msPerGate: 1, maxMs: 5000 };
const MAX_READ_JOBS = 500;

/** Knows one kind of gate, and answers one question about it: how much may pass now? */
export interface Keeper {
  readonly kind: GateKind;
  /** Whether the end of a call can make room. */
  readonly waitsForCalls: boolean;
  /** Is given the gates at which jobs wait, and answers by calling the loop's `letThrough` or `open`. */
  tend(gates: Gate[]): Promise<void>;
}

export interface Released {
  ticket: NewTicket;
  portion: Portion;
}

interface Look {
  source?: Queryable;
  pools?: readonly Pool[];
  /** For a gate that comes before the claim. */
  trickle?: Trickle;
}

interface Watch {
  keeper: Keeper;
  routine: Routine;
  /** A survey does not have it tended before then. */
  idleUntilMs: number;
  /** By id: when jobs were last known to wait there, and whose turn is next. */
  gates: Map<string, { seenAtMs: number; shares: Map<string, FairShare> }>;
}

/** The one way out of a wait. Every worker runs it: each is fair by itself, so together they are too. */
@Injectable()
export class ReleaseLoop implements OnModuleDestroy {
  private readonly watches = new Map<GateKind, Watch>();
  private readonly surveying: Routine;

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
    private readonly notices: Notices,
    private readonly policies: Policies,
    private readonly pauses: Pauses,
    private readonly log: Log,
  ) {
    this.surveying = new Routine('Finding waiting jobs', log, () => this.survey()).vital();
  }

  /** Each kind is tended by itself, so that one that waits for a lock holds up no other. */
  register(keeper: Keeper): void {
    const gates: Watch['gates'] = new Map();
    let restedAtMs = 0;
    const routine = new Routine('Releasing waiting jobs', this.log, async () => {
      if (gates.size === 0) return;
      if (restedAtMs > performance.now()) await sleep(restedAtMs - performance.now());
      const startMs = performance.now();
      await keeper.tend(this.gatesOf(keeper.kind));
      // Free slots would stand idle, so the backlog gets no rest.
      if (keeper.kind !== 'backlog')
        restedAtMs = performance.now() + Math.min(performance.now() - startMs, MAX_REST_MS);
    }).vital();
    this.watches.set(keeper.kind, { keeper, routine, idleUntilMs: 0, gates });
  }

  async start(): Promise<void> {
    await this.bus.subscribe(CHANNELS.gates, (columns) => {
      for (const gate of columns.split('\n').flatMap((column) => gateIn(column) ?? []))
        if (this.note(gate)) this.wake(gate.kind);
    });
    this.surveying.every(SURVEY_MS).trigger();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.surveying.stop(), ...Array.from(this.watches.values(), ({ routine }) => routine.stop())]);
  }

  wake(kind: GateKind, withinMs = GATHER_MS): void {
    const watch = this.watches.get(kind);
    if (watch?.gates.size) watch.routine.within(withinMs);
  }

  /** What was in their way may have gone between the decision and its commit. */
  jobsJoined(gate: Gate): void {
    this.note(gate);
    this.wake(gate.kind);
  }

  callsEnded(): void {
    for (const [kind, { keeper }] of this.watches) if (keeper.waitsForCalls) this.wake(kind);
  }

  /** For gates that no longer hold anyone up. */
  async open(openings: Opening[]): Promise<void> {
    this.notices.backlogGrew(await reopen(this.database, openings));
  }

  /** Takes as many jobs out of the gate as the room has space for, in fair order. The keeper sends them on their way. */
  async letThrough(
    gate: Gate,
    room: Room,
    { source = this.database, pools = POOLS, trickle }: Look = {},
  ): Promise<{ released: Released[]; hasWaiters: boolean; isEmpty: boolean }> {
    const jobs = room.amountOf ? MAX_READ_JOBS / 5 : Math.min(Math.max(room.capacity.free, 0), MAX_READ_JOBS);
    const running = pools.filter((pool) => !this.pauses.has(pool));
    const { flows, nextDueInMs } = await readFlows(source, gate, { pools: running, jobs, aheadMs: SURVEY_MS });
    if (nextDueInMs < Infinity) this.wake(gate.kind, nextDueInMs + 1);
    const open = await trickle?.thin(source, flows, [...this.gatesOf('limit'), ...this.gatesOf('holds')]);
    if (open?.isThinned) this.wake(gate.kind, TRICKLE_MS);
    const { turns, isCutShort } = chooseTurns(open?.flows ?? flows, room, this.shareAt(gate, pools), nowMs());
    let released: Released[] = [];
    try {
      if (turns.length > 0) released = await take(source, gate, open?.flows ?? flows, turns);
    } finally {
      const used = new Set(released.map(({ portion }) => portion));
      for (const { portion } of turns) if (!used.has(portion)) room.capacity.giveBack(portion);
    }
    if (isCutShort) this.wake(gate.kind, 0);
    else if (released.length < turns.length) this.wake(gate.kind);
    const read = flows.reduce((count, flow) => count + flow.jobs.length, 0);
    return { released, hasWaiters: isCutShort || turns.length < read, isEmpty: read === 0 && nextDueInMs === Infinity };
  }

  private gatesOf(kind: GateKind): Gate[] {
    return Array.from(this.watches.get(kind)?.gates.keys() ?? [], (id) => ({ kind, id }));
  }

  private shareAt({ kind, id }: Gate, pools: readonly Pool[]): FairShare {
    const shares = this.watches.get(kind)?.gates.get(id)?.shares;
    const share = shares?.get(pools.join()) ?? new FairShare((department) => this.policies.weightOf(department));
    shares?.set(pools.join(), share);
    return share;
  }

  /** True if the gate is new. */
  private note({ kind, id }: Gate): boolean {
    const gates = this.watches.get(kind)?.gates;
    const known = gates?.get(id);
    this.surveying.rest(0);
    gates?.set(id, { seenAtMs: nowMs(), shares: known?.shares ?? new Map<string, FairShare>() });
    return !known;
  }

  private async survey(): Promise<void> {
    const startMs = nowMs();
    if (this.watches.values().every(({ gates }) => gates.size === 0)) this.surveying.rest(SURVEY_REST_MS);
    for (const gate of await listGates(this.database)) this.note(gate);
    for (const watch of this.watches.values()) {
      const { gates, routine } = watch;
      for (const [id, { seenAtMs }] of gates) if (seenAtMs < startMs) gates.delete(id);
      if (performance.now() < watch.idleUntilMs) continue;
      watch.idleUntilMs = performance.now() + Math.min(gates.size * IDLE_REST.msPerGate, IDLE_REST.maxMs);
      routine.trigger();
    }
  }
}

/** In the order of the turns. A turn whose job another worker took first is left out. */
async function take(source: Queryable, gate: Gate, flows: Flow[], turns: Turn[]): Promise<Released[]> {
  const byTenant = Map.groupBy(turns, ({ portion }) => portion.tenant);
  const chosen = new Set(turns.map(({ job }) => job));
  const passedOver = flows.flatMap(({ jobs }) => {
    const upToLast = jobs.slice(0, jobs.findLastIndex((job) => chosen.has(job)) + 1);
    return upToLast.flatMap((job) => (chosen.has(job) ? [] : [job.id]));
  });
  const wanted = Array.from(byTenant, ([{ pool, flow }, own]) => ({ pool, flow, count: own.length }));
  const taken = Map.groupBy(await takeJobs(source, gate, wanted, passedOver), ({ pool, flow }) => `${pool}/${flow}`);
  return turns.flatMap(({ portion }) => {
    const ticket = taken.get(portion.tenant.sharers[3])?.shift();
    return ticket ? [{ ticket, portion }] : [];
  });
}
