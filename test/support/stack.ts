import type { SeaweedFs } from './servers/object-store.js';
import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { Simulator } from '@sluice/simulator';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { Caller, Client } from './client.js';
import { eventually, times } from './eventually.js';
import type { Mode } from './needs.js';
import { listeningUrl, type Program, removeFolder, scratchFolder, sluice } from './processes.js';
import { RedisServer } from './servers/redis.js';

export const ADMIN_KEY = 'admin-key-for-tests';

export interface StackOptions {
  env?: Record<string, string>;
  /** The text of the YAML file. */
  config?: string;
  gateways?: number;
  workers?: number;
  redisFlags?: string[];
  /** The base URL of an upstream to use instead of a simulator. */
  upstreamUrl?: string;
  /** Keeps files in a SeaweedFS. */
  hasObjectStore?: boolean;
}

export type Server = Program & { url: string };

/** A whole installation as real processes, with a simulated upstream in this one. */
export class Stack {
  readonly folder = scratchFolder();
  /** The data folder of the Postgres that is the primary. */
  postgresFolder = this.folder;
  readonly admin = new Client(() => this.url, ADMIN_KEY, '/admin/v1');
  /** When embedded, the one process is in both lists. */
  gateways: Server[] = [];
  workers: Server[] = [];
  simulator: Simulator;
  redis: RedisServer;
  store: SeaweedFs | undefined;
  postgres: EmbeddedPostgres;
  env: Record<string, string>;
  private readonly programs: Program[] = [];
  private names = 0;
  private readonly storesFiles = process.env.SLUICE_TEST_OBJECT_STORE === 'true';

  /** `root` is a built checkout, if it is not this one. */
  constructor(
    readonly mode: Mode,
    public root?: string,
  ) {}

  async start({
    env = {},
    config,
    gateways = 1,
    workers = 1,
    redisFlags,
    upstreamUrl,
    hasObjectStore = this.storesFiles,
  }: StackOptions = {}) {
    // Loaded only when it is wanted, since its client is large.
    if (hasObjectStore) this.store = await new (await import('./servers/object-store.js')).SeaweedFs().start();
    if (!upstreamUrl) this.simulator ??= await Simulator.start();
    this.env = {
      SLUICE_PORT: '0',
      SLUICE_DATA_DIR: this.folder,
      SLUICE_ADMIN_KEY: ADMIN_KEY,
      SLUICE_SECRET: 'secret-for-tests',
      SLUICE_WEBHOOK_ALLOW: '127.0.0.1/32',
      SLUICE_RETRY_BASE_MS: '10',
      OPENROUTER_BASE_URL: upstreamUrl ?? this.simulator.baseUrl,
      OPENROUTER_API_KEY: 'upstream-key-for-tests',
      ...(config && { SLUICE_CONFIG: join(this.folder, 'sluice.yaml') }),
      ...this.store?.env,
      ...env,
    };
    if (config) writeFileSync(this.env.SLUICE_CONFIG, config);
    const template = !env.DATABASE_URL && !this.root && process.env.SLUICE_TEST_TEMPLATE;
    if (template) execFileSync('cp', ['-a', `${template}/.`, this.folder]);
    if (this.mode === 'embedded') {
      if (workers > 0) await this.addWorker();
      return this;
    }
    [this.postgres, this.redis] = await Promise.all([
      EmbeddedPostgres.start(new DataFolder(this.folder)),
      new RedisServer(redisFlags).start(),
    ]);
    this.env = { DATABASE_URL: this.postgres.url, REDIS_URL: this.redis.url, ...this.env };
    const migration = template ? undefined : await this.command(['migrate']);
    if (migration && migration.status !== 0) throw new Error(migration.stderr);
    await Promise.all([...times(gateways, () => this.addGateway()), ...times(workers, () => this.addWorker())]);
    return this;
  }

  get url() {
    return this.gateways.find((gateway) => gateway.isRunning).url;
  }

  /** The gateways and workers that are running. */
  get servers() {
    return [...new Set([...this.gateways, ...this.workers])].filter(({ isRunning }) => isRunning);
  }

  /** Everything that the servers have logged. */
  get log() {
    return this.programs.map(({ stdout, stderr }) => stdout + stderr).join('');
  }

  async addGateway(env = {}) {
    const gateway = await this.serve(['gateway'], env);
    this.gateways.push(gateway);
    return gateway;
  }

  /** When embedded, starts the one process again. */
  async addWorker(args: string[] = [], env = {}) {
    const worker = await this.serve(this.mode === 'embedded' ? ['start'] : ['worker', ...args], env);
    this.workers.push(worker);
    if (this.mode === 'embedded') this.gateways = [worker];
    return worker;
  }

  async stopWorkers(signal: NodeJS.Signals = 'SIGTERM') {
    await Promise.all(this.workers.splice(0).map((worker) => worker.stop(signal)));
  }

  /** Replaces one process as a rolling update does: the new one starts before the old one stops. */
  async replace(server: Server, env = {}) {
    const servers = this.gateways.includes(server) ? this.gateways : this.workers;
    const next = await (servers === this.gateways ? this.addGateway(env) : this.addWorker([], env));
    servers.splice(servers.indexOf(server), 1);
    await server.stop();
    return next;
  }

  spawn(args: string[], env = {}) {
    const program = sluice(args, { ...this.env, ...env }, { cwd: this.folder }, this.root);
    this.programs.push(program);
    return program;
  }

  command(args: string[], env = {}) {
    return this.spawn(args, env).result();
  }

  /** A new user with a key, in a new department unless one is named. */
  async caller({ department = `department-${++this.names}`, limitUsd = undefined as string } = {}) {
    const user = `user-${++this.names}`;
    await this.admin.put(`/departments/${department}`);
    await this.admin.put(`/users/${user}`, { department });
    const { id, key } = await this.admin.post('/keys', { user });
    if (limitUsd !== undefined)
      await this.admin.put(`/budgets/department/${department}/month`, { limit_usd: limitUsd });
    return new Caller(() => this.url, { key, keyId: id, user, department });
  }

  get databaseUrl() {
    return EmbeddedPostgres.runningUrl(new DataFolder(this.postgresFolder)) ?? this.env.DATABASE_URL;
  }

  async sql(text: string, values: unknown[] = []) {
    // With no address, the driver would try this machine's default Postgres.
    if (!this.databaseUrl) throw new Error("The stack's Postgres is not running.");
    const client = new pg.Client(this.databaseUrl);
    await client.connect();
    try {
      return (await client.query(text, values)).rows;
    } finally {
      await client.end();
    }
  }

  async books() {
    // The last release has another table for them.
    const [{ holds }] = await this.sql(
      "SELECT coalesce(to_regclass('holds'), to_regclass('open_attempts'))::text AS holds",
    );
    const [books] = await this.sql(
      `SELECT (SELECT coalesce(sum(amount_nanos), 0)::float8 FROM ledger) AS "ledgerNanos",
         (SELECT count(*)::int FROM ${holds}) AS holds`,
    );
    return books;
  }

  /** Waits until nothing is held and the ledger equals the simulator's own bill. */
  async ledgerMatchesBill() {
    await eventually(async () => {
      const { ledgerNanos, holds } = await this.books();
      const { totalNanos } = this.simulator.bill;
      if (holds > 0 || ledgerNanos !== totalNanos) {
        throw new Error(`The ledger has ${ledgerNanos} and ${holds} holds, but the bill is ${totalNanos}.`);
      }
    });
  }

  /** Collects the calls that reach the simulator from now on. */
  watchCalls() {
    const calls = [];
    this.simulator.onCall = (call) => calls.push({ ...call, body: JSON.parse(call.text) });
    return calls;
  }

  /** Waits until this many open attempts have the id by which their cost can be looked up. */
  generationsStored(count: number) {
    return eventually(async () => {
      const { length } = await this.sql("SELECT FROM all_attempts WHERE charge = 'held' AND generation_id IS NOT NULL");
      if (length !== count) throw new Error(`${length} open attempts have their generation's id, not ${count}.`);
    });
  }

  /** Waits until this many calls are open at the simulator. */
  callsInFlight(count: number) {
    return eventually(() => {
      const { inFlight } = this.simulator.counts;
      if (inFlight !== count) throw new Error(`${inFlight} calls are in flight, not ${count}.`);
    });
  }

  async stop() {
    const postgres = this.mode === 'embedded' && new DataFolder(this.folder);
    await Promise.all(this.programs.map((program) => program.stop('SIGKILL')));
    await Promise.all([this.simulator?.stop(), this.redis?.stop(), this.postgres?.stop(), this.store?.stop()]);
    await eventually(() => {
      if (postgres && EmbeddedPostgres.runningUrl(postgres)) throw new Error('Postgres has outlived Sluice.');
    });
    removeFolder(this.folder);
  }

  private async serve(args: string[], env): Promise<Server> {
    const program = this.spawn(args, env);
    return Object.assign(program, { url: await listeningUrl(program) });
  }
}
