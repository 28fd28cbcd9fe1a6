import { type DynamicModule, Global, Module } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { now } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Bus, QueueBackend } from './queue/index.js';
import { Log, Metrics } from '@sluice/telemetry';
import { Drivers } from './driver/driver.js';
import { Health } from './health.js';
import { Helpers } from './helpers/helpers.js';
import { LargeReads } from './bounds/large-reads.js';
import { Pulse } from './pulse.js';
import { SecretBox } from './secrets/secret-box.js';
import { Snapshots } from './snapshot.js';

/** The time by which budget periods are reckoned. It is the database's, except in the demo and in tests. */
export class Clock {
  now(): Date {
    return now();
  }
}

/** What a process opens once, and its gateway and worker share. Whoever opens these closes them. */
export interface Runtime {
  settings: Settings;
  log: Log;
  database: Database;
  queueBackend: QueueBackend;
  metrics: Metrics;
  pulse: Pulse;
  helpers: Helpers;
  clock: Clock;
}

/** A gateway or a worker that is running. */
export interface Role {
  /** Turns unready and takes no more work that others could do. */
  beginDrain(): Promise<void>;
  /** Finishes the work in hand until the deadline, hands back the rest, and closes. */
  stop(deadlineMs: number): Promise<void>;
}

@Global()
@Module({})
export class RuntimeModule {
  static of(runtime: Runtime): DynamicModule {
    const providers = [
      { provide: Settings, useValue: runtime.settings },
      { provide: Log, useValue: runtime.log },
      { provide: Database, useValue: runtime.database },
      { provide: QueueBackend, useValue: runtime.queueBackend },
      { provide: Bus, useValue: runtime.queueBackend.bus },
      { provide: Clock, useValue: runtime.clock },
      { provide: Metrics, useValue: runtime.metrics },
      { provide: Pulse, useValue: runtime.pulse },
      { provide: Helpers, useValue: runtime.helpers },
      { provide: SecretBox, useFactory: (): SecretBox => runtime.pulse.box },
      Drivers,
      Health,
      LargeReads,
      Snapshots,
    ];
    return { module: RuntimeModule, providers, exports: providers };
  }
}
