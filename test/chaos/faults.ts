import { DataFolder, EmbeddedPostgres } from '@sluice/embedded';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Stack } from '../support/stack.js';
import type { DroppingProxy } from './proxy.js';

export const LEASE_SECONDS = 3;

export function faultsOn(stack: Stack, proxy: DroppingProxy, receiver: { isFailing: boolean }, random: () => number) {
  const takeOne = (servers) => servers.splice(Math.floor(random() * servers.length), 1)[0];
  const freeze = async (servers) => {
    const server = servers[Math.floor(random() * servers.length)];
    server.signal('SIGSTOP');
    await sleep(LEASE_SECONDS * 1500);
    server.signal('SIGCONT');
  };
  return {
    'kill a worker': () =>
      takeOne(stack.workers)
        .stop('SIGKILL')
        .then(() => stack.addWorker()),
    'kill a gateway': () =>
      takeOne(stack.gateways)
        .stop('SIGKILL')
        .then(() => stack.addGateway()),
    'freeze a worker': () => freeze(stack.workers),
    'freeze a gateway': () => freeze(stack.gateways),
    'empty Redis': () => stack.redis.command('FLUSHALL'),
    'restart Redis': () => stack.redis.stop().then(() => stack.redis.start()),
    'crash Postgres': async () => {
      const folder = new DataFolder(stack.folder);
      // SIGQUIT ends it with no checkpoint, so it must recover from its log.
      process.kill(Number(folder.read('postgres/postmaster.pid').split('\n')[0]), 'SIGQUIT');
      await stack.postgres.exited;
      await stack.postgres.stop();
      stack.postgres = await EmbeddedPostgres.start(folder, Number(new URL(stack.postgres.url).port));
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
