import type { Server } from 'node:http';
import type { INestApplicationContext, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { BatchDriver, BatchFeeder, DeadlineDriver } from '@sluice/batches';
import { BalanceUpkeep, BudgetAlerts, TagUpkeep } from '@sluice/budgets';
import { CollectionDriver } from '@sluice/collections';
import { nowMs, type Pool } from '@sluice/contracts';
import { EconomyDriver } from '@sluice/economy';
import { DepartmentStorage, FileReaper } from '@sluice/files';
import { BacklogGate, Corrections, ReleaseLoop, Sweeper } from '@sluice/jobs';
import { MailSender } from '@sluice/notify/mail';
import { AwayVideos } from '@sluice/media';
import { Reconciler } from '@sluice/budgets/reconciliation';
import { Expiry } from '@sluice/retention';
import { finishesWithin, Health, listen, Resealing, type Role, type Runtime, RuntimeModule } from '@sluice/runtime';
import { Dispatcher } from '@sluice/notify/webhooks';
import { TrialDriver } from '@sluice/trials';
import { RunDriver, ServiceDriver } from '@sluice/workflows';
import type { Worker as Consumer } from 'bullmq';
import { Calls } from './calls/calls.js';
import { healthServer } from './health-server.js';
import { JobRunner } from './job-runner.js';
import { poolProcessor } from './pool-processor.js';
import { WorkerModule } from './worker.module.js';

/** After the deadline, for storing what was handed back and for closing the queue. */
const LAST_WORDS_MS = 5000;

/** The system's own work. Every worker does it, whichever pools it serves. */
const DUTIES: Type<{ start(): unknown }>[] = [
  AwayVideos,
  BalanceUpkeep,
  BatchDriver,
  BatchFeeder,
  BudgetAlerts,
  CollectionDriver,
  Corrections,
  DeadlineDriver,
  DepartmentStorage,
  Dispatcher,
  EconomyDriver,
  Expiry,
  FileReaper,
  MailSender,
  Reconciler,
  ReleaseLoop,
  Resealing,
  RunDriver,
  ServiceDriver,
  Sweeper,
  TagUpkeep,
  TrialDriver,
];

export class Worker implements Role {
  private constructor(
    private readonly app: INestApplicationContext,
    private readonly consumers: Map<Pool, Consumer>,
    private readonly server: Server,
    private readonly isInFleet: boolean,
    /** Of the health port. */
    readonly url: string | undefined,
  ) {}

  /** Beside a gateway in the same process, the worker needs no port. */
  static async start(
    runtime: Runtime,
    pools: readonly Pool[],
    { ownPort, isInFleet = false }: { ownPort: boolean; isInFleet?: boolean },
  ): Promise<Worker> {
    const { settings, log } = runtime;
    const processors = new Map(pools.map((pool) => [pool, poolProcessor(pool, runtime)]));
    const app = await NestFactory.createApplicationContext(
      { module: WorkerModule, imports: [RuntimeModule.of(runtime)], providers: [...processors.values()] },
      { logger: log.forNest(), abortOnError: false },
    );
    const server = healthServer(app.get(Health));
    const url = ownPort ? await listen(server, settings.host, settings.port) : undefined;

    const runner = app.get(JobRunner);
    await app.get(BacklogGate).serve(pools, (ticket, tenant) => runner.run(ticket, tenant));
    for (const duty of DUTIES) await app.get(duty).start();
    runtime.pulse.serve(pools, () => app.get(Calls).inFlight);
    const consumers = new Map(Array.from(processors, ([pool, processor]) => [pool, app.get(processor).worker]));
    for (const [pool, consumer] of consumers) {
      consumer.run().catch((error: unknown) => {
        log.error('A pool has stopped taking jobs', error);
        runtime.pulse.noteStopped(`Taking jobs for the ${pool} pool`);
      });
    }
    return new Worker(app, consumers, server, isInFleet, url);
  }

  /**
   * With no other worker to count on, the realtime pool goes on until `stop`, since a gateway in this process may still
   * have callers waiting. In a fleet that would take other gateways' calls, only to cut them off.
   */
  async beginDrain(): Promise<void> {
    this.app.get(Health).beginDrain();
    for (const pool of this.consumers.keys()) if (pool !== 'realtime' || this.isInFleet) await this.stopServing(pool);
  }

  async stop(deadlineMs: number): Promise<void> {
    const runner = this.app.get(JobRunner);
    await this.stopServing('realtime');
    await finishesWithin(deadlineMs - nowMs(), runner.idle());
    this.app.get(Calls).handBack();
    await finishesWithin(LAST_WORDS_MS, runner.idle());
    await finishesWithin(LAST_WORDS_MS, this.app.close());
    this.server.close();
  }

  private async stopServing(pool: Pool): Promise<void> {
    this.app.get(BacklogGate).stopServing(pool);
    await this.consumers.get(pool)?.pause(true);
  }
}
