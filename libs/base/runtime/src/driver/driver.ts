import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { Database } from '@sluice/database';
import { Log } from '@sluice/telemetry';
import { Bus } from '../queue/bus.js';
import { Routine } from '../routine.js';
import { backOffMs } from './back-off.js';
import {
  type DueRow,
  IDS,
  type Lease,
  type LeasedTable,
  LEASES,
  PAGE_ROWS,
  type Release,
  RELEASES,
  type RowId,
} from './leased-table.js';
import { type AtOnce, OwnerTurns } from './owner-turns.js';

/** A notice wakes a driver sooner. This finds what a lost notice or a dead worker has left. */
const POLL_MS = 2000;
/** With nothing listed, a kind that has notices leaves out every second poll. */
const IDLE_REST_MS = 1.5 * POLL_MS;
const AHEAD_MS = IDLE_REST_MS + POLL_MS;
const RARE_REST_MS = 30_000;
const LOCKED_MS = 20;
/** An old row is still tried this often, since it may be Sluice that was away for so long. */
const LEAST_TRIES = 3;

/** The wait in milliseconds until a row's next step, or null for none. It is `stored` if the step has stored that itself, and raised the fence. */
export type Next = number | null | 'stored';

/** Work whose state is a row in Postgres, and that any worker can take one step further. */
export interface Driven<Row extends Lease> {
  /** For the log, as in "a video". */
  name: string;
  table: LeasedTable<Row>;
  /** In place of the table's own list. */
  list?: (fullOwners: string[], aheadMs: number) => Promise<DueRow[]>;
  /** For a kind that seldom has a row, and whose list has all of them. While that is empty, it is read less often. */
  isRare?: boolean;
  /** A notice here says that a row may be due. */
  channel?: string;
  /** For a kind with many rows: how long they may gather after a notice or a step. */
  gatherMs?: number;
  atOnce: AtOnce;
  /** The wait after a step that throws. It doubles with each in a row, up to `maxRetryMs` or else eight times. */
  retryMs: number;
  maxRetryMs?: number;
  /** The signal aborts when the worker stops, or has lost the lease. */
  step: (row: Row, signal: AbortSignal) => Promise<Next>;
  /** For a row of this age whose steps keep failing. */
  limit?: { ageMs: number; giveUp: (row: Row) => Promise<Next> };
}

export interface Driver {
  /** Has it look for rows that are due, at the latest after this time. */
  wake(inMs?: number): void;
  /** Takes no more rows, and waits for the steps in hand. */
  stop(): Promise<void>;
}

interface Held {
  lease: Lease;
  controller: AbortController;
  done?: Promise<void>;
}

function nameOf({ id, number }: RowId): string {
  return `${id}.${number}`;
}

/** Leases the rows of one kind that are due, by turns, and has each taken one step. Between its steps a row needs no worker. */
class RowDriver<Row extends Lease> implements Driver {
  private readonly looking: Routine;
  private readonly renewing: Routine;
  private readonly turns: OwnerTurns;
  private readonly inHand = new Map<string, Held>();

  constructor(
    private readonly kind: Driven<Row>,
    private readonly database: Database,
    private readonly leaseMs: number,
    private readonly log: Log,
  ) {
    this.turns = new OwnerTurns(kind.atOnce);
    this.looking = new Routine(`Looking for ${kind.name} that is due`, log, () => this.look()).vital().every(POLL_MS);
    this.renewing = new Routine(`Keeping ${kind.name}`, log, () => this.renew()).every(Math.min(leaseMs / 3, POLL_MS));
  }

  wake(inMs = this.kind.gatherMs): void {
    if (inMs) this.looking.within(inMs + 1);
    else this.looking.trigger();
  }

  async stop(): Promise<void> {
    await this.looking.stop();
    for (const { controller } of this.inHand.values()) controller.abort();
    for (const { done } of [...this.inHand.values()]) await done;
    await this.renewing.stop();
  }

  private async look(): Promise<void> {
    const { kind, turns, database } = this;
    if (turns.isFull) return;
    const { fullOwners } = turns;
    const listed = await (kind.list?.(fullOwners, AHEAD_MS) ??
      database.query(kind.table.list, { fullOwners, aheadMs: AHEAD_MS }));
    const restMs = kind.isRare ? RARE_REST_MS : IDLE_REST_MS;
    this.looking.rest(kind.channel && listed.length === 0 ? restMs : 0);
    const free = listed.filter((row) => !this.inHand.has(nameOf(row)));
    const soonestMs = Math.min(...free.map(({ inMs }) => inMs).filter((inMs) => inMs > 0));
    if (soonestMs < Infinity) this.wake(soonestMs);

    const admitted = new Map(turns.admit(free.filter(({ inMs }) => inMs <= 0)).map((row) => [nameOf(row), row]));
    if (admitted.size === 0) return;
    try {
      const values = { ...IDS.values([...admitted.values()]), leaseMs: this.leaseMs };
      const taken = await database.query(kind.table.take, values);
      for (const row of taken) {
        this.begin(row, admitted.get(nameOf(row))?.owners ?? []);
        admitted.delete(nameOf(row));
      }
      // A full page may hide other owners' rows. A row that was not taken is another worker's, or was locked for a moment.
      if (taken.length > 0 && listed.length >= PAGE_ROWS) this.wake();
      else if (admitted.size > 0) this.wake(LOCKED_MS);
    } finally {
      for (const row of admitted.values()) turns.leave(row);
    }
  }

  private begin(row: Row, owners: string[]): void {
    const held: Held = { lease: row, controller: new AbortController() };
    this.inHand.set(nameOf(row), held);
    held.done = this.drive(row, held.controller.signal)
      .catch((error: unknown) => this.log.outage(`The lease of ${this.kind.name} is left to run out`, error))
      .finally(() => {
        this.inHand.delete(nameOf(row));
        this.turns.leave({ owners });
        this.wake();
      });
  }

  private async drive(row: Row, signal: AbortSignal): Promise<void> {
    const { name, retryMs, maxRetryMs = 8 * retryMs, table } = this.kind;
    const { id, number, fence, tries } = row;
    const release: Release = { id, number, fence, waitMs: 0, hasFailed: false };
    try {
      const next = await this.stepOrGiveUp(row, signal);
      if (next === 'stored') return;
      release.waitMs = next;
    } catch (error) {
      if (!signal.aborted) {
        this.log.outage(`A step of ${name} failed, and will be tried again`, error);
        Object.assign(release, { waitMs: backOffMs(tries, retryMs, maxRetryMs), hasFailed: true });
      }
    }
    await this.database.query(table.release, RELEASES.values([release]));
    if (release.waitMs && release.waitMs < POLL_MS) this.wake(release.waitMs);
  }

  /** A row is given up only after a try at its full age. */
  private async stepOrGiveUp(row: Row, signal: AbortSignal): Promise<Next> {
    const { name, step, limit } = this.kind;
    try {
      return await step(row, signal);
    } catch (error) {
      if (!limit || signal.aborted || row.tries < LEAST_TRIES || row.ageMs <= limit.ageMs) throw error;
      this.log.warn(`Giving up on ${name}`, { id: row.id });
      return limit.giveUp(row);
    }
  }

  private async renew(): Promise<void> {
    const held = new Map(this.inHand);
    if (held.size === 0) return;
    const values = { ...LEASES.values(Array.from(held.values(), ({ lease }) => lease)), leaseMs: this.leaseMs };
    for (const lost of await this.database.query(this.kind.table.renew, values))
      held.get(nameOf(lost))?.controller.abort();
  }
}

/** A worker's drivers. It runs them whichever pools it serves. */
@Injectable()
export class Drivers implements OnModuleDestroy {
  private readonly all: Driver[] = [];

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async start<Row extends Lease>(kind: Driven<Row>): Promise<Driver> {
    const driver = new RowDriver(kind, this.database, this.settings.leaseMs, this.log);
    this.all.push(driver);
    if (kind.channel) await this.bus.subscribe(kind.channel, () => driver.wake());
    driver.wake();
    return driver;
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.all.map((driver) => driver.stop()));
  }
}
