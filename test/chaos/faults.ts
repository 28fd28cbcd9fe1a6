import { DataFolder, EmbeddedPostgres, readPidFile } from '@sluice/database/embedded';
import assert from 'node:assert';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { chat } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { libfaketimePath, withFakeClock } from '../support/fake-clock.js';
import type { Relay } from '../support/servers/relay.js';
import type { Stack } from '../support/stack.js';
import { switchPostgresOver, switchRedisOver } from '../support/servers/switchovers.js';
import type { Disk } from './disk.js';

export const LEASE_SECONDS = 3;
export const WORKERS = 3;

export interface Scene {
  stack: Stack;
  relays: { postgres: Relay; redis: Relay };
  disk?: Disk;
  receiver: { isFailing: boolean };
  random: () => number;
  caller: { send: (method: string, path: string, body: unknown) => Promise<{ status: number }> };
  /** To be called when a fault has struck that can cost a call its worker. */
  countInFlight: () => Promise<void>;
  wrongs: Set<string>;
}

/** The time to serve again counts from the strike's end, unless it names an earlier moment. `retire` runs once Sluice serves. */
export type Strike = () => Promise<{ struckAtMs?: number; retire?: () => Promise<unknown> } | void> | void;

function processFaults({ stack, random, countInFlight }: Scene): Record<string, Strike> {
  const anyOf = (servers) => servers[Math.floor(random() * servers.length)];
  const takeOne = (servers) => servers.splice(servers.indexOf(anyOf(servers)), 1)[0];
  const freeze = async (servers) => {
    const server = anyOf(servers);
    server.signal('SIGSTOP');
    if (servers === stack.workers) await countInFlight();
    // Long enough for a lock that it holds to be taken from it, and then its leases.
    await sleep(servers === stack.workers ? 5000 + LEASE_SECONDS * 500 : 2000);
    server.signal('SIGCONT');
  };
  const skew = (server) => stack.replace(server, withFakeClock({ FAKETIME: random() < 0.5 ? '+10m' : '-10m' }));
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
    'skew two clocks':
      libfaketimePath() && (async () => void (await Promise.all([stack.workers, stack.gateways].map(anyOf).map(skew)))),
    'rotate the secret': async () => {
      // This drops the secret before last, which is what proves that all was sealed again since.
      await eventually(async () => assert.doesNotMatch((await stack.command(['doctor'])).stdout, /still need/), 60_000);
      stack.env.SLUICE_SECRET_PREVIOUS = stack.env.SLUICE_SECRET;
      stack.env.SLUICE_SECRET = randomBytes(32).toString('hex');
      await Promise.all(
        [[...stack.gateways], [...stack.workers]].map(async (servers) => {
          for (const server of servers) await stack.replace(server);
        }),
      );
    },
  };
}

function postgresFaults({
  stack,
  relays: { postgres: relay },
  disk,
  caller,
  countInFlight,
  wrongs,
}: Scene): Record<string, Strike> {
  const submit = async () => (await caller.send('POST', '/jobs', { body: chat('mark-0.') })).status;
  const folder = () => new DataFolder(stack.postgresFolder);
  const startAgain = async () => {
    await stack.postgres.stop();
    stack.postgres = await EmbeddedPostgres.start(folder(), Number(new URL(stack.postgres.url).port));
  };
  const fillDisk = async () => {
    await disk.fill();
    await eventually(async () => {
      disk.takeWhatIsFree();
      assert.equal(
        (await stack.admin.send('PUT', '/templates/fill', { body: chat(randomBytes(100_000).toString('hex')) })).status,
        503,
      );
    });
    await sleep(2000);
    disk.free();
    const struckAtMs = Date.now();
    // With no room for its log, Postgres stops, and stays down until somebody starts it.
    await eventually(() => (EmbeddedPostgres.runningUrl(folder()) ? stack.sql('SELECT') : startAgain()), 60_000);
    await countInFlight();
    return { struckAtMs };
  };
  return {
    'crash Postgres': async () => {
      // SIGQUIT ends it with no checkpoint, so it must recover from its log.
      process.kill(readPidFile(folder()).pid, 'SIGQUIT');
      await stack.postgres.exited;
      const status = await submit();
      if (status !== 503) wrongs.add(`With Postgres down, a job was answered ${status}.`);
      await startAgain();
      await countInFlight();
    },
    'drop connections': () => relay.dropAll(),
    'lose the replies to commits': () => relay.loseCommitReplies(8),
    'silence Postgres': async () => {
      relay.silence();
      await countInFlight();
    },
    'switch Postgres over': async () => {
      const switchover = await switchPostgresOver(stack, relay);
      await countInFlight();
      return switchover;
    },
    'fill the disk': disk && fillDisk,
  };
}

function redisFaults({ stack, relays: { redis: relay } }: Scene): Record<string, Strike> {
  return {
    'empty Redis': async () => void (await stack.redis.command('FLUSHALL')),
    'restart Redis': async () => void (await stack.redis.stop().then(() => stack.redis.start())),
    'silence Redis': () => relay.silence(),
    'switch Redis over': () => switchRedisOver(stack, relay),
  };
}

function submissionFaults({ stack, countInFlight }: Scene): Record<string, Strike> {
  const { batches } = stack.simulator;
  /** Strikes the next submission. Which worker makes it is unknown, so all are killed. */
  const strike = async (moment: 'arrived' | 'accepted', { kills }: { kills: boolean }) => {
    const struck = Promise.withResolvers();
    let isArmed = false;
    batches.onSubmission = async (now) => {
      if (now === 'arrived' && !isArmed) {
        isArmed = true;
        if (moment === 'accepted') batches.faults.push('lost_reply');
      }
      if (!isArmed || now !== moment) return;
      batches.onSubmission = undefined;
      if (kills) await stack.stopWorkers('SIGKILL');
      if (moment === 'arrived') batches.faults.push('lost_request');
      struck.resolve(undefined);
    };
    await struck.promise;
    if (!kills) return;
    await countInFlight();
    await Promise.all(times(WORKERS, () => stack.addWorker()));
  };
  return {
    'kill the workers just before a submission': () => strike('arrived', { kills: true }),
    'kill the workers just after a submission': () => strike('accepted', { kills: true }),
    'lose a submission': () => strike('arrived', { kills: false }),
    'lose the reply to a submission': () => strike('accepted', { kills: false }),
  };
}

/** Each kind of fault. One that this machine cannot make is undefined. */
export function faultsOn(scene: Scene): Record<string, Strike | undefined> {
  return {
    ...processFaults(scene),
    ...postgresFaults(scene),
    ...redisFaults(scene),
    ...submissionFaults(scene),
    'fail the receiver': async () => {
      scene.receiver.isFailing = true;
      await sleep(1000);
      scene.receiver.isFailing = false;
    },
  };
}
