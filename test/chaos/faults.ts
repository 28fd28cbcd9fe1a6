import { DataFolder, EmbeddedPostgres, readPidFile } from '@sluice/embedded';
import { setTimeout as sleep } from 'node:timers/promises';
import { chat } from '../support/client.js';
import type { Stack } from '../support/stack.js';
import type { DroppingProxy } from './proxy.js';

export const LEASE_SECONDS = 3;

export interface Scene {
  stack: Stack;
  proxy: DroppingProxy;
  receiver: { isFailing: boolean };
  random: () => number;
  caller: { send: (method: string, path: string, body: unknown) => Promise<{ status: number }> };
  /** To be called when a fault has struck that can cost a call its worker. */
  countInFlight: () => Promise<void>;
  wrongs: Set<string>;
}

export function faultsOn({ stack, proxy, receiver, random, caller, countInFlight, wrongs }: Scene) {
  const takeOne = (servers) => servers.splice(Math.floor(random() * servers.length), 1)[0];
  const freeze = async (servers) => {
    const server = servers[Math.floor(random() * servers.length)];
    server.signal('SIGSTOP');
    if (servers === stack.workers) await countInFlight();
    // Long enough for a lock that it holds to be taken from it, and then its leases.
    await sleep(servers === stack.workers ? 5000 + LEASE_SECONDS * 500 : 2000);
    server.signal('SIGCONT');
  };
  return {
    'kill a worker': async () => {
      await takeOne(stack.workers).stop('SIGKILL');
      await countInFlight();
      await stack.addWorker();
    },
    'kill a gateway': async () => {
      await takeOne(stack.gateways).stop('SIGKILL');
      await stack.addGateway();
    },
    'freeze a worker': () => freeze(stack.workers),
    'freeze a gateway': () => freeze(stack.gateways),
    'empty Redis': () => stack.redis.command('FLUSHALL'),
    'restart Redis': () => stack.redis.stop().then(() => stack.redis.start()),
    'crash Postgres': async () => {
      const folder = new DataFolder(stack.folder);
      // SIGQUIT ends it with no checkpoint, so it must recover from its log.
      process.kill(readPidFile(folder).pid, 'SIGQUIT');
      await stack.postgres.exited;
      await stack.postgres.stop();
      const { status } = await caller.send('POST', '/jobs', { body: chat('mark-0.') });
      if (status !== 503) wrongs.add(`With Postgres down, a job was answered ${status}.`);
      stack.postgres = await EmbeddedPostgres.start(folder, Number(new URL(stack.postgres.url).port));
      await countInFlight();
    },
    'drop connections': () => proxy.dropAll(),
    'lose the replies to commits': () => proxy.loseCommitReplies(8),
    'fail the receiver': async () => {
      receiver.isFailing = true;
      await sleep(1000);
      receiver.isFailing = false;
    },
  };
}
