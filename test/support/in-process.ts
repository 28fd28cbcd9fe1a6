import { loadSettings } from '@sluice/config';
import { POOLS } from '@sluice/contracts';
import { Database, migrate } from '@sluice/database';
import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { Gateway } from '@sluice/gateway';
import { openQueueBackend } from '@sluice/runtime/queue';
import { Helpers, Pulse } from '@sluice/runtime';
import { Log, Metrics } from '@sluice/telemetry';
import { Worker } from '@sluice/worker';
import { type Server, Stack } from './stack.js';

/** An installation inside the test's own process, so that the test can set the clock by which budget periods turn. */
export class ClockedStack extends Stack {
  now = new Date();
  private close: () => Promise<void>;

  constructor() {
    super('embedded');
  }

  override async addWorker() {
    const settings = loadSettings(this.env);
    const log = new Log('error');
    this.postgres = await EmbeddedPostgres.start(new DataFolder(this.folder));
    const database = await Database.connect(this.postgres.url, log);
    await migrate(database);
    const queueBackend = await openQueueBackend(database, settings, log);
    const metrics = new Metrics([]);
    const pulse = await Pulse.start(database, settings, metrics, log);
    const helpers = new Helpers(settings.helpers);
    const runtime = { settings, log, database, queueBackend, metrics, pulse, helpers, clock: { now: () => this.now } };
    const roles = [await Gateway.start(runtime), await Worker.start(runtime, POOLS, { ownPort: false })];
    this.close = async () => {
      for (const role of roles) await role.beginDrain();
      for (const role of roles) await role.stop(Date.now());
      helpers.close();
      await pulse.stop();
      await database.close();
    };
    this.gateways = [{ url: roles[0].url, isRunning: true } as Server];
    return this.gateways[0];
  }

  override async stop() {
    await this.close?.();
    await super.stop();
  }
}
