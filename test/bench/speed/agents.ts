import { setTimeout as sleep } from 'node:timers/promises';
import { Pool } from 'undici';
import { chat } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import type { Target } from '../support/load.js';
import { interleaved, percentile, report } from '../support/measure.js';
import { startPortkey } from '../support/portkey.js';
import { cpuMs, Rig, withStarted } from '../support/rig.js';
import { prose } from './shapes.js';
import { directTo } from './side-by-side.js';

const CALLS_PER_SECOND = 50;
const TURN_SECONDS = 6;

/** Begins calls on a fixed beat, whatever the answers do. Gives each one's time to its answer, or to its first token. */
async function steadyTraffic({ origin, path, headers: [own] }: Target) {
  const pool = new Pool(origin);
  const startMs = performance.now();
  const call = async (index: number) => {
    await sleep(Math.max(startMs + (1000 * index) / CALLS_PER_SECOND - performance.now(), 0));
    const stream = index % 2 === 1;
    const prompt = prose(Math.round(40_000 + 160_000 * Math.random())).toString();
    const body = JSON.stringify(chat(prompt, { max_tokens: 200, stream: stream || undefined }));
    const sentMs = performance.now();
    const answer = await pool.request({
      path,
      method: 'POST',
      headers: { 'content-type': 'application/json', ...own },
      body,
    });
    let [text, firstMs] = ['', undefined];
    for await (const piece of answer.body) {
      text += piece;
      if (!firstMs && text.includes('"content"')) firstMs = performance.now();
    }
    if (answer.statusCode !== 200 || !text.includes('"usage"'))
      throw new Error(`${origin} answered ${answer.statusCode}: ${text}`);
    return firstMs - sentMs;
  };
  const timesMs = await Promise.all(times(CALLS_PER_SECOND * TURN_SECONDS, call));
  await pool.close();
  return timesMs;
}

/** Steady agent traffic through a gateway that runs calls itself, through the last release if it is named, and through Portkey. */
export function agents() {
  return withStarted(async (keep) => {
    const start = async (root?: string) => {
      const rig = await keep(new Rig('distributed', root)).start({ env: { SLUICE_GATEWAY_POOLS: 'realtime' } });
      const body = JSON.stringify({ outputTokens: 200, chunkDelayMs: 20 });
      await fetch(`${rig.upstreamUrl}/control/settings`, { method: 'PUT', body });
      return rig;
    };
    const rig = await start();
    const old = process.env.SLUICE_RELEASE_DIR && (await start(process.env.SLUICE_RELEASE_DIR));
    const portkey = await startPortkey(rig.upstreamUrl);
    keep(portkey.program);

    const timesMs = new Map<string, number[]>();
    const side = (name: string, target: Target, pids: number[]) => async () => {
      const usedMs = () => pids.reduce((sum, pid) => sum + cpuMs(pid), 0);
      const beforeMs = usedMs();
      const own = await steadyTraffic(target);
      timesMs.set(name, [...(timesMs.get(name) ?? []), ...own]);
      return (usedMs() - beforeMs) / own.length;
    };
    const sides: Record<string, () => Promise<number>> = {
      Sluice: side('Sluice', rig.target(), Object.values(rig.processes)),
      Portkey: () => rig.outsideTheLedger(side('Portkey', portkey, [portkey.program.child.pid])),
      ...(old && { 'The release': side('The release', old.target(), Object.values(old.processes)) }),
    };
    await interleaved(sides, 1);
    timesMs.clear();
    const cpu = await interleaved(sides, 3);
    const direct = await rig.outsideTheLedger(() => steadyTraffic(directTo(rig)));
    for (const [name, own] of timesMs) {
      report(`${name}: CPU time for a call`, cpu[name], 'ms');
      for (const percent of [50, 99])
        report(`${name}: time added at p${percent}`, percentile(own, percent) - percentile(direct, percent), 'ms');
    }
    if (old)
      report("CPU time against the release's", cpu.Sluice / cpu['The release'], 'times', {
        goal: { atMost: 0.7 },
        atMost: 1.05,
      });
    await rig.assertLedgerEqualsBill();
  });
}
