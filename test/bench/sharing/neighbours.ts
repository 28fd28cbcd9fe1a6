import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../../support/client.js';
import { percentile, report, withStack } from '../support/measure.js';
import { ask, NOISES, repeat, type Scene, WORKERS } from './noises.js';

const CALL_MS = 1000;
const SLOW_CALL_MS = 30_000;
const QUIET_GAP_MS = 200;
/** Long enough for the slow calls to end once, and the next to take their places. */
const QUIET_CALLS = 175;
/** A call that has not been answered by then counts as failed. */
const PATIENCE_SECONDS = 20;

/** A picture's hold is kept small, so that the memory and the money are exhausted by different jobs. */
const INSTALLATION = {
  workers: WORKERS,
  env: { SLUICE_MAX_BUFFERED_MB: '64' },
  config: 'pricing: { image_tokens: 2000 }',
};

type Name = keyof typeof NOISES;

/** In turn: a call, a job, and a call with a picture of 200 kB. True if it succeeded. */
async function quietCall(quiet: Caller, index: number) {
  const body = ask(`quiet-${index}.`, index % 3 === 2 ? 200_000 : 0);
  if (index % 3 === 1)
    return (await quiet.get(`/jobs/${await quiet.submit(body)}?wait=${PATIENCE_SECONDS}`)).status === 'succeeded';
  const headers = { 'x-sluice-timeout-seconds': String(PATIENCE_SECONDS) };
  return (await quiet.complete(body, { headers })).status === 200;
}

function beside(title: string, names: Name[], gatewayPools: string) {
  const env = { ...INSTALLATION.env, SLUICE_GATEWAY_POOLS: gatewayPools };
  return withStack({ ...INSTALLATION, env }, async (stack) => {
    const [noisy, quiet] = [await stack.caller(), await stack.caller()];
    stack.simulator.settings.latencyMs = CALL_MS;
    stack.simulator.faults.add({ kind: 'think', ms: SLOW_CALL_MS - CALL_MS, match: 'slow', times: Infinity });
    const scene: Scene = { stack, noisy, isAlone: names.length === 1, isOver: false, loops: [] };
    const checks = new Map<Name, { isExhausted: () => Promise<boolean>; samples: boolean[] }>();
    for (const name of names) checks.set(name, { isExhausted: await NOISES[name](scene), samples: [] });
    for (const { isExhausted, samples } of checks.values())
      scene.loops.push(repeat(scene, async () => samples.push(await isExhausted()), 2000));

    const reachedAtMs = new Map<number, number>();
    stack.simulator.onCall = ({ text, atMs }) => {
      const mark = /quiet-(\d+)\./.exec(text);
      if (mark) reachedAtMs.set(Number(mark[1]), atMs);
    };
    const calls = [];
    for (let index = 0; index < QUIET_CALLS; index++, await sleep(QUIET_GAP_MS))
      calls.push({ sentAtMs: Date.now(), succeeded: quietCall(quiet, index).catch(() => false) });
    const failures = (await Promise.all(calls.map(({ succeeded }) => succeeded))).filter((one) => !one).length;
    scene.isOver = true;
    await Promise.all(scene.loops);

    // Without this, a noise that had died down would pass for fairness. All at once, each scarcity eases the others.
    for (const [name, { samples }] of checks) {
      const share = (100 * samples.filter(Boolean).length) / samples.length;
      report(`${title}, time with noise at ${name}`, share, '%', { atLeast: scene.isAlone ? 75 : 25 });
    }
    report(`${title}, quiet calls that failed`, failures, `of ${QUIET_CALLS}`, { atMost: 0 });
    const waitsMs = calls.map(({ sentAtMs }, index) => (reachedAtMs.get(index) ?? Infinity) - sentAtMs);
    const mustComeFree = names.includes('holds') || names.includes('rate');
    report(`${title}, p99 of their waits`, percentile(waitsMs, 99), 'ms', {
      atMost: mustComeFree ? 2 * CALL_MS : 1000,
    });
  });
}

/** A quiet department beside a noisy one, which exhausts each scarce thing in turn, and then all at once. */
export async function neighbours(gatewayPools = '') {
  const names = Object.keys(NOISES) as Name[];
  const scenes: [string, Name[]][] = [...names.map((name): [string, Name[]] => [name, [name]]), ['all at once', names]];
  for (const [title, own] of scenes)
    if (new RegExp(process.env.SLUICE_BENCH_ONLY ?? '').test(title)) await beside(title, own, gatewayPools);
}
