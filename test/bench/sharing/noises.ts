import { setTimeout as sleep } from 'node:timers/promises';
import { type Caller, chat, nanos, usd } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import type { Stack } from '../../support/stack.js';
import { flood } from './flood.js';
import { report } from '../support/measure.js';

export const WORKERS = 2;
const SLOTS_EACH = 256;

/** The processes that run realtime calls. */
const runnersIn = (stack: Stack) => WORKERS + (stack.env.SLUICE_GATEWAY_POOLS ? 1 : 0);

/** With a cap that makes its hold the size of an everyday call's. */
export const ask = (text: string, pictureBytes = 0, maxTokens = 16_000) => {
  const picture = { type: 'image_url', image_url: { url: `data:image/png;base64,${'A'.repeat(pictureBytes)}` } };
  return chat(pictureBytes > 0 ? [{ type: 'text', text }, picture] : text, { max_tokens: maxTokens });
};

export interface Scene {
  stack: Stack;
  noisy: Caller;
  /** There is only one noise. */
  isAlone: boolean;
  isOver: boolean;
  /** Work that goes on until the scene is over. */
  loops: Promise<unknown>[];
}

/** Exhausts one thing, and returns a check of whether it is exhausted now. */
export type Noise = (scene: Scene) => Promise<() => Promise<boolean>>;

/** Waits until the noisy department has jobs at such a gate. */
async function queuedAt({ stack, noisy }: Scene, kinds: string[], pool: string) {
  const sql =
    "SELECT FROM all_jobs WHERE split_part(gate, '/', 1) = ANY($1) AND pool = $2 AND department = $3 AND run_at < now() LIMIT 1";
  const isQueued = async () => (await stack.sql(sql, [kinds, pool, noisy.department])).length > 0;
  await eventually(async () => {
    if (!(await isQueued())) throw new Error(`Nothing waits at ${kinds}.`);
  });
  return isQueued;
}

const slots: Noise = async (scene) => {
  const { stack, noisy, isAlone } = scene;
  const allSlots = SLOTS_EACH * runnersIn(stack);
  await flood(noisy, ask('slow', 0, 10), 4 * allSlots, { priority: 'realtime' });
  const sql =
    "SELECT count(*)::int FROM open_attempts h JOIN jobs j ON j.id = h.job_id WHERE pool = 'realtime' AND j.department = $1";
  const percentTaken = async () => (100 * (await stack.sql(sql, [noisy.department]))[0].count) / allSlots;
  for (let tries = 0; tries < 30 && (await percentTaken()) < 90; tries++) await sleep(500);
  if (isAlone) {
    await sleep(1000);
    report('slots, taken by one department alone', await percentTaken(), '%', { atLeast: 90 });
  }
  return async () => (await percentTaken()) >= 85;
};

const memory: Noise = async (scene) => {
  const body = ask('slow', 2_000_000, 10);
  for (let count = 0; count < 200; count++) await scene.noisy.submit(body, { priority: 'batch' });
  return queuedAt(scene, ['memory'], 'batch');
};

const holds: Noise = async (scene) => {
  const { stack } = scene;
  const noisy = await stack.caller({ department: scene.noisy.department });
  const holdNanos = nanos((await noisy.run(ask('noisy'))).attempts[0].hold_usd);
  const path = '/budgets/organization/default/total';
  const { spent_usd: spent, held_usd: held } = await stack.admin.put(path, { limit_usd: '1000' });
  await stack.admin.put(path, { limit_usd: usd(nanos(spent) + nanos(held) + 20 * holdNanos) });
  await flood(noisy, ask('noisy'), 1500);
  return queuedAt(scene, ['holds'], 'standard');
};

/** It grows with the slots. Otherwise, all at once, filling those would leave too few calls to use up the holds. */
const rate: Noise = async (scene) => {
  const runners = runnersIn(scene.stack);
  await scene.stack.admin.put('/rate-limits/upstream/openrouter', { requests_per_minute: 2400 * runners });
  await flood(scene.noisy, ask('noisy', 0, 10), 2250 * runners);
  return queuedAt(scene, ['limit'], 'standard');
};

/** Another of its users sends jobs that can never fit until they are refused, and goes on sending. */
const backlog: Noise = async (scene) => {
  const { stack, noisy } = scene;
  const hog = await stack.caller({ department: noisy.department });
  await stack.admin.put(`/budgets/user/${hog.user}/total`, { limit_usd: '0.000001' });
  await stack.admin.put(`/departments/${noisy.department}`, { max_backlog_jobs: 2000 });
  let status;
  const send = async () =>
    ({ status } = await hog.send('POST', '/jobs', { body: chat(), on_budget_exhausted: 'wait' }));
  await Promise.all(
    times(16, async () => {
      while ((await send()).status !== 429);
    }),
  );
  scene.loops.push(repeat(scene, send, 10));
  return async () => status === 429;
};

/** Another of its users keeps sending calls that fail: by their choice of providers, by their size, and for no visible reason. */
const breakers: Noise = async (scene) => {
  const { stack, noisy } = scene;
  const breaker = await stack.caller({ department: noisy.department });
  stack.simulator.faults.add(
    { kind: 'status', status: 503, match: 'unavailable', times: Infinity },
    { kind: 'status', status: 429, match: 'limited', times: Infinity },
    { kind: 'status', status: 402, match: 'dear', message: 'You can only afford 900 tokens.', times: Infinity },
  );
  const choosy = { provider: { ignore: ['azure'] } };
  const bodies = [chat('unavailable', choosy), chat('limited', choosy), chat('dear'), chat('unavailable')];
  const send = () => Promise.all(bodies.map((body) => breaker.send('POST', '/jobs', { body })));
  scene.loops.push(repeat(scene, send, 200));
  const sql = "SELECT FROM all_attempts WHERE error IS NOT NULL AND finished_at > now() - interval '3 s' LIMIT 1";
  await sleep(2000);
  return async () => (await stack.sql(sql)).length > 0;
};

export async function repeat(scene: Scene, step: () => unknown, pauseMs: number) {
  for (; !scene.isOver; await sleep(pauseMs)) await step();
}

/** The rate comes first, so that all at once the slow calls begin and end evenly, and keep their slots and memory full. */
export const NOISES = { rate, slots, memory, holds, backlog, breakers };
