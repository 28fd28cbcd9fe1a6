import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { afterChange, Database, Grouper, type Statement, statement } from '@sluice/database';
import { Bus } from './queue/index.js';
import { Log } from '@sluice/telemetry';
import { Routine } from './routine.js';

/** A change is announced at once. This catches an announcement that was lost. */
const CHECK_MS = 2000;
/** A table can change and change back around a reload, which no fingerprint shows. */
const CHECKS_FOR_EACH_RELOAD = 60;

/** A small table that every process keeps in memory, and reads again when it changes. */
export class Snapshot<Value> {
  readonly routine: Routine;
  /** Of the source, just before the value was read. Undefined if that is not known. */
  fingerprint: string | undefined;
  /** Every reload starts after it was asked for, and those asked for together share one query. */
  private readonly reloads = new Grouper<null, null>(async (requests) => {
    this.fingerprint = undefined;
    this.value = await this.load();
    return requests;
  });

  constructor(
    readonly name: string,
    public value: Value,
    readonly source: Statement<unknown>,
    private readonly load: () => Promise<Value>,
    private readonly bus: Bus,
    log: Log,
  ) {
    this.routine = new Routine(`Reloading ${name}`, log, () => this.reload()).vital();
  }

  async reload(): Promise<void> {
    await this.reloads.submit(null);
  }

  async reloadUnless(fingerprint: string | undefined): Promise<void> {
    if (fingerprint === this.fingerprint) return;
    await this.reload();
    this.fingerprint = fingerprint;
  }

  /** Tells the other processes, and resolves once this one has the change, or will have it by the end of its commit. */
  async changed(): Promise<void> {
    await afterChange(this.announce);
  }

  private readonly announce = (): Promise<void> => {
    this.bus.publish(this.name, '');
    return this.reload();
  };
}

/** One statement, which gives a hash of each source's rows in any order. */
function fingerprintsOf(sources: Statement<unknown>[]): Statement<{ fingerprints: string[] }> {
  const each = sources.map(
    ({ text }) => `(SELECT coalesce(sum(hashtextextended(ROW(source.*)::text, 0)), 0)::text FROM (${text}) source)`,
  );
  return statement('', `SELECT ARRAY[${each.join(', ')}]::text[] AS fingerprints`);
}

/** Makes snapshots, and keeps them fresh for as long as the application lives. */
@Injectable()
export class Snapshots implements OnModuleInit, OnModuleDestroy {
  private readonly all: Snapshot<unknown>[] = [];
  private readonly checking: Routine;
  private checks = 0;

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
    private readonly log: Log,
  ) {
    this.checking = new Routine('Looking for changed settings', log, () => this.check()).vital();
  }

  /**
   * To be called from a constructor. The first load is done before the application starts. `source` has no parameters,
   * and its rows change whenever the value would.
   */
  of<Value>(name: string, empty: Value, source: Statement<unknown>, load: () => Promise<Value>): Snapshot<Value> {
    const snapshot = new Snapshot(name, empty, source, load, this.bus, this.log);
    this.all.push(snapshot);
    return snapshot;
  }

  async onModuleInit(): Promise<void> {
    for (const snapshot of this.all) await this.bus.subscribe(snapshot.name, () => snapshot.routine.trigger());
    await this.check();
    this.checking.every(CHECK_MS);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.checking, ...this.all.map(({ routine }) => routine)].map((routine) => routine.stop()));
  }

  private async check(): Promise<void> {
    if (++this.checks % CHECKS_FOR_EACH_RELOAD === 0) for (const snapshot of this.all) snapshot.fingerprint = undefined;
    const [row] = await this.database.query(fingerprintsOf(this.all.map(({ source }) => source)));
    // One that fails must not keep the others stale.
    const failures: unknown[] = [];
    for (const [at, snapshot] of this.all.entries())
      await snapshot.reloadUnless(row?.fingerprints[at]).catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }
}
