import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { afterChange, Grouper } from '@sluice/database';
import { Bus } from './queue/index.js';
import { Log } from '@sluice/telemetry';
import { Routine } from './routine.js';

/** A change is announced at once. This catches an announcement that was lost. */
const RELOAD_MS = 2000;

/** A small table that every process keeps in memory, and reads again when it changes. */
export class Snapshot<Value> {
  readonly routine: Routine;
  /** Every reload starts after it was asked for, and those asked for together share one query. */
  private readonly reloads = new Grouper<null, null>(async (requests) => {
    this.value = await this.load();
    return requests;
  });

  constructor(
    readonly name: string,
    public value: Value,
    private readonly load: () => Promise<Value>,
    private readonly bus: Bus,
    log: Log,
  ) {
    this.routine = new Routine(`Reloading ${name}`, log, () => this.reload()).vital();
  }

  async reload(): Promise<void> {
    await this.reloads.submit(null);
  }

  /** Tells the other processes, and resolves once this one has the change, or will have it by the end of its commit. */
  async changed(): Promise<void> {
    this.bus.publish(this.name, '');
    await afterChange(() => this.reload());
  }
}

/** Makes snapshots, and keeps them fresh for as long as the application lives. */
@Injectable()
export class Snapshots implements OnModuleInit, OnModuleDestroy {
  private readonly all: Snapshot<unknown>[] = [];

  constructor(
    private readonly bus: Bus,
    private readonly log: Log,
  ) {}

  /** To be called from a constructor. The first load is done before the application starts. */
  of<Value>(name: string, empty: Value, load: () => Promise<Value>): Snapshot<Value> {
    const snapshot = new Snapshot(name, empty, load, this.bus, this.log);
    this.all.push(snapshot);
    return snapshot;
  }

  async onModuleInit(): Promise<void> {
    for (const snapshot of this.all) {
      await this.bus.subscribe(snapshot.name, () => snapshot.routine.trigger());
      await snapshot.reload();
      snapshot.routine.every(RELOAD_MS);
    }
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.all.map(({ routine }) => routine.stop()));
  }
}
