import { DataFolder, readPidFile } from '@sluice/database/embedded';
import assert from 'node:assert';
import { readdirSync, readFileSync } from 'node:fs';
import { batchLine, type Caller } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import type { Mode } from '../../support/needs.js';
import { listeningUrl, type Program, sluice } from '../../support/processes.js';
import { Stack } from '../../support/stack.js';
import { PROMPTS, type Target } from './load.js';
import { secondsFor } from './measure.js';

const TICK_MS = 10;
/** Of one core, for all of Sluice's processes together. */
const IDLE_SHARE = 0.08;

/** A month of history. The days are empty, so that the balances still agree with the ledger. */
const ADD_EARLIER_DAYS = `INSERT INTO balances SELECT scope, subject, current_date - days, 0, 0
  FROM (VALUES ('organization', 'default'), ('department', 'bench'), ('user', $1)) account(scope, subject), generate_series(1, 30) days
  ON CONFLICT DO NOTHING`;

function accountOf(pid: number | string) {
  const [, program, fields] = /\((.*)\) (.*)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const numbers = fields.split(' ').map(Number);
  return { program, parent: numbers[1], ticks: numbers[11] + numbers[12] + numbers[13] + numbers[14] };
}

/** The CPU time of a process and its forks, from Linux's own accounts. Another program that it starts is left out. */
export function cpuMs(pid: number) {
  const own = accountOf(pid);
  let { ticks } = own;
  for (const name of readdirSync('/proc').filter((entry) => /^\d+$/.test(entry))) {
    try {
      const other = accountOf(name);
      if (other.parent === pid && other.program === own.program) ticks += other.ticks;
    } catch {
      // It has just ended.
    }
  }
  return ticks * TICK_MS;
}

/** Sluice under organisation, department and user budgets, in front of a simulator that is a process of its own. */
export class Rig {
  simulator: Program;
  upstreamUrl: string;
  caller: Caller;
  readonly stack: Stack;
  /** What the ledger has that the bill has not, or the other way round, and that is no doing of Sluice's. */
  private offsetNanos = 0;

  constructor(mode: Mode = 'distributed', root?: string) {
    this.stack = new Stack(mode, root);
  }

  async start({
    env = {},
    config = undefined as string,
    latencyMs = 0,
    prepare = undefined as (stack: Stack) => Promise<unknown>,
  } = {}) {
    this.simulator = sluice(['simulator', '--port', '0', '--latency-ms', String(latencyMs)]);
    this.upstreamUrl = `${await listeningUrl(this.simulator)}/api/v1`;
    await this.stack.start({ upstreamUrl: this.upstreamUrl, config, env: { SLUICE_RETRY_BASE_MS: '1000', ...env } });
    await prepare?.(this.stack);
    this.offsetNanos = (await this.stack.books()).ledgerNanos;
    await this.stack.admin.put('/budgets/organization/default/month', { limit_usd: '1000000' });
    this.caller = await this.addCaller();
    await this.stack.sql(ADD_EARLIER_DAYS, [this.caller.user]);
    // They are merged once an hour, which no turn would otherwise see.
    if (!this.stack.root) {
      await this.stack.sql("DELETE FROM duties WHERE duty = 'tidy_balances'");
      const days = "SELECT FROM balances WHERE scope = 'organization' AND day < current_date - 1";
      if (!prepare) await eventually(async () => assert((await this.stack.sql(days)).length <= 3), 30_000);
    }
    return this;
  }

  async addCaller() {
    const caller = await this.stack.caller({ department: 'bench', limitUsd: this.caller ? undefined : '100000' });
    await this.stack.admin.put(`/budgets/user/${caller.user}/month`, { limit_usd: '10000' });
    return caller;
  }

  target(callers = [this.caller]): Target {
    return {
      origin: this.stack.url,
      path: '/v1/chat/completions',
      headers: callers.map(({ key }) => ({ authorization: `Bearer ${key}` })),
    };
  }

  get processes() {
    const { gateways, workers, redis, folder, mode } = this.stack;
    const Postgres = readPidFile(new DataFolder(folder)).pid;
    if (mode === 'embedded') return { Sluice: workers[0].child.pid, Postgres };
    return { gateway: gateways[0].child.pid, worker: workers[0].child.pid, Postgres, Redis: redis.program.child.pid };
  }

  /** From the start of the upload to the end of the download. */
  async runBatch(lines: number) {
    const file = times(lines, (index) => batchLine(index, PROMPTS[index % PROMPTS.length])).join('\n');
    let output: string;
    const seconds = await secondsFor(async () => {
      const batch = await this.caller.batchEnded(await this.caller.startBatch(file), 600_000);
      output = await this.caller.get(`/files/${batch.output_file_id}/content`);
    });
    if (output.trim().split('\n').length !== lines) throw new Error('Not every line has a result.');
    return { perSecond: lines / seconds, calls: lines };
  }

  /** Postgres vacuums long after a load, which must not be at a rival's expense. A disturbed turn is run again. */
  async undisturbed<Result>(run: () => Promise<Result>) {
    const usedMs = () => Object.values(this.processes).reduce((sum, pid) => sum + cpuMs(pid), 0);
    for (let tries = 0; tries < 10; tries++) {
      const [beforeMs, startMs] = [usedMs(), performance.now()];
      const result = await run();
      const tookMs = performance.now() - startMs;
      if ((usedMs() - beforeMs) / tookMs <= IDLE_SHARE) return result;
    }
    throw new Error('Sluice does not come to rest between its turns.');
  }

  /** For calls that reach the simulator by another way. */
  async outsideTheLedger<Result>(run: () => Promise<Result>) {
    const beforeNanos = await this.billedNanos();
    const result = await run();
    this.offsetNanos -= (await this.billedNanos()) - beforeNanos;
    return result;
  }

  private async billedNanos() {
    return ((await (await fetch(`${this.upstreamUrl}/control/bill`)).json()) as { totalNanos: number }).totalNanos;
  }

  async assertLedgerEqualsBill() {
    await eventually(async () => {
      const totalNanos = await this.billedNanos();
      const { ledgerNanos, holds } = await this.stack.books();
      if (holds > 0 || ledgerNanos - this.offsetNanos !== totalNanos)
        throw new Error(`The ledger has ${ledgerNanos} and ${holds} holds, but the bill is ${totalNanos}.`);
    });
  }

  async stop() {
    await Promise.all([this.stack.stop(), this.simulator?.stop('SIGKILL')]);
  }
}

/** Stops whatever `use` has started, however it ends. */
export async function withStarted(
  use: (keep: <Thing extends { stop(): unknown }>(thing: Thing) => Thing) => Promise<void>,
) {
  const started = [];
  try {
    await use((thing) => (started.push(thing), thing));
  } finally {
    await Promise.all(started.map((thing) => thing.stop()));
  }
}
