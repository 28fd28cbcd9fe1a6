import { chat } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import { HISTORY, KEEP_ALL } from '../support/history.js';
import { load, PROMPTS, type Target } from '../support/load.js';
import { interleaved, report, withStack } from '../support/measure.js';
import { startPortkey } from '../support/portkey.js';
import { cpuMs, Rig, withStarted } from '../support/rig.js';

const WORDS = times(5000, () =>
  Math.random()
    .toString(36)
    .slice(2, 4 + 7 * Math.random()),
);
/** Common words come more often, so that it compresses about as prose does. */
const PROSE = Buffer.from(times(1_500_000, () => WORDS[Math.floor(WORDS.length ** Math.random()) - 1]).join(' '));

/** From anywhere in it, so that no two share a piece. */
export function prose(bytes: number) {
  const start = Math.floor(Math.random() * (PROSE.length - bytes));
  return PROSE.subarray(start, start + bytes);
}

/** `SLUICE_BENCH_DIR` names another built checkout to measure in place of this one. */
async function besidePortkey(use: (rig: Rig, portkey: Awaited<ReturnType<typeof startPortkey>>) => Promise<void>) {
  await withStarted(async (keep) => {
    const rig = await keep(new Rig('distributed', process.env.SLUICE_BENCH_DIR)).start();
    const portkey = await startPortkey(rig.upstreamUrl);
    keep(portkey.program);
    await use(rig, portkey);
    await rig.assertLedgerEqualsBill();
  });
}

export function longPrompts() {
  const [before, after] = JSON.stringify(chat('|'))
    .split('|')
    .map((text) => Buffer.from(text));
  const turn = {
    connections: 32,
    rampSeconds: 2,
    seconds: 3,
    nextBody: () => Buffer.concat([before, prose(200_000), after]),
  };
  return besidePortkey(async (rig, portkey) => {
    const sides = {
      sluice: async () => (await load(rig.target(), turn)).perSecond,
      portkey: () => rig.outsideTheLedger(async () => (await load(portkey, turn)).perSecond),
    };
    await interleaved(sides, 1);
    const rates = await interleaved(sides, 3);
    report('Sluice', rates.sluice, 'calls/s');
    report('Portkey', rates.portkey, 'calls/s');
    report("Calls of 200 kB against Portkey's", rates.sluice / rates.portkey, 'times', {
      goal: { atLeast: 1 },
      atLeast: 0.55,
    });
  });
}

export function streams() {
  const body = Buffer.from(JSON.stringify({ ...PROMPTS[0], max_tokens: 200, stream: true }));
  const turn = { connections: 100, seconds: 5, stream: true, nextBody: () => body };
  return besidePortkey(async (rig, portkey) => {
    await fetch(`${rig.upstreamUrl}/control/settings`, {
      method: 'PUT',
      body: JSON.stringify({ outputTokens: 200, chunkDelayMs: 20 }),
    });
    const ratioWith = async (spreadMs: number, turns: number) => {
      const msEach = async (target: Target, processes: Record<string, number>) => {
        const beforeMs = Object.values(processes).map(cpuMs);
        const { calls } = await load(target, { ...turn, spreadMs });
        const each = Object.entries(processes).map(([name, pid], at) => ({
          name,
          ms: (cpuMs(pid) - beforeMs[at]) / calls,
        }));
        console.log(`    (${each.map(({ name, ms }) => `${name} ${ms.toFixed(1)}`).join(', ')})`);
        return each.reduce((sum, { ms }) => sum + ms, 0);
      };
      const ms = await interleaved(
        {
          sluice: () => msEach(rig.target(), rig.processes),
          portkey: () => rig.outsideTheLedger(() => msEach(portkey, { Portkey: portkey.program.child.pid })),
        },
        turns,
      );
      return ms.sluice / ms.portkey;
    };
    await ratioWith(100, 1);
    report("CPU for streams that begin together, against Portkey's", await ratioWith(100, 3), 'times', {
      goal: { atMost: 0.7 },
      atMost: 0.9,
    });
    report("CPU for streams that begin one by one, against Portkey's", await ratioWith(4000, 3), 'times', {
      goal: { atMost: 0.7 },
      atMost: 1.5,
    });
  });
}

export function conversation() {
  return withStack({}, async (stack) => {
    const caller = await stack.caller();
    const storedBytes = async () => {
      await stack.sql('VACUUM FULL jobs, job_results, ended_jobs, request_pieces');
      return (
        await stack.sql(
          "SELECT (pg_total_relation_size('jobs') + pg_total_relation_size('job_results') + pg_total_relation_size('ended_jobs') + pg_total_relation_size('request_pieces'))::float8 AS bytes",
        )
      )[0].bytes;
    };
    const beforeBytes = await storedBytes();
    const messages = [];
    let sentBytes = 0;
    for (let turn = 0; turn < 100; turn++) {
      messages.push({ role: 'user', content: prose(4000).toString() });
      const body = JSON.stringify(chat('', { model: 'gpt-4.1-mini', messages }));
      sentBytes += body.length;
      messages.push((await caller.post('/chat/completions', body)).choices[0].message);
    }
    report('Sent in 100 turns', sentBytes / 1e6, 'MB');
    report('Stored, with answers and indexes', ((await storedBytes()) - beforeBytes) / 1e6, 'MB', { atMost: 1.5 });
  });
}

/** Each job is met three times: for its prompt, its result and its record. Old jobs are due for each, while calls come as fast as they can. */
export function expiry() {
  return withStarted(async (keep) => {
    const rig = await keep(new Rig()).start({ config: KEEP_ALL, prepare: (stack) => stack.sql(HISTORY) });
    const { stack } = rig;
    const alone = await load(rig.target(), { rampSeconds: 8, seconds: 5 });
    const schedules = [{ prompts_days: 1 }, { results_days: 1 }, { jobs_days: 1 }];
    for (let at = 0; at < 18; at++) await stack.admin.put(`/departments/d${at}`, { retention: schedules[at % 3] });
    const counts = async () =>
      (
        await stack.sql(
          "SELECT sum(erased & 1)::int AS prompts, sum(erased & 2)::int / 2 AS results, -count(*)::int AS records FROM all_jobs WHERE department <> 'bench'",
        )
      )[0];
    const [before, startMs] = [await counts(), performance.now()];
    const { perSecond } = await load(rig.target(), { seconds: 20 });
    const [after, seconds] = [await counts(), (performance.now() - startMs) / 1000];
    report('Calls, with nothing to expire', alone.perSecond, 'a second');
    report('Calls, while all three expire', perSecond, 'a second');
    for (const name of Object.keys(after))
      report(`Expired ${name}, against those calls`, (after[name] - before[name]) / seconds / perSecond, 'times', {
        atLeast: 1,
      });
  });
}
