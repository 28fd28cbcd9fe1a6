// Every kind of work, in each lane, meets every control. The kinds go through a scene together, as they would in use.
import { beforeAll, describe, expect, test } from '@jest/globals';
import { EMBEDDER } from '../../e2e/collections/support.js';
import { useService } from '../../e2e/workflows/test-service.js';
import { MODEL } from '../../support/client.js';
import { ECONOMY, QUICK_ECONOMY } from '../../support/economy.js';
import { eventually } from '../../support/eventually.js';
import { IMAGE } from '../../support/inputs/media.js';
import { describeNeeding } from '../../support/needs.js';
import { runAtRest, runWhen, say, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';
import { type Control, CONTROLS } from './controls.js';
import { KINDS, MAKES_NO_WORK } from './kinds.js';
import { Work } from './work.js';

const LANES = ['direct', 'economy'];
const POOLS = ['realtime', 'standard', 'batch'];

/** A picture or an embedding has no id at the upstream until it is answered, so the cost of a lost one can never be looked up. */
const WITHOUT_ID = `('${IMAGE.model}', '${EMBEDDER}')`;

const NOT_ACKNOWLEDGED = `SELECT job_id FROM all_attempts WHERE charge = 'held' AND generation_id IS NULL AND model NOT IN ${WITHOUT_ID}
  UNION ALL SELECT id FROM upstream_batches WHERE stage IN ('ready', 'submitting')`;

const UNSETTLED = `SELECT job_id FROM open_attempts UNION ALL SELECT id FROM upstream_batches WHERE stage <> 'done'
  UNION ALL SELECT job_id FROM all_attempts WHERE charge = 'unconfirmed' AND model NOT IN ${WITHOUT_ID}`;

describeNeeding(['redis'], 'Work and its controls', () => {
  const stack = useStack('distributed', {
    env: {
      ...QUICK_ECONOMY,
      SLUICE_ECONOMY_GATHER_SECONDS: '3600',
      SLUICE_UPSTREAM_TIMEOUT_SECONDS: '60',
      SLUICE_LEASE_SECONDS: '3',
      SLUICE_MAX_DEPARTMENT_STORED_MB: '1',
    },
  });
  const sent: string[] = [];
  const service = useService();
  beforeAll(async () => {
    stack.simulator.onCall = ({ text }) => sent.push(text);
    await stack.admin.put('/services/shop', service.registration());
  });

  const callsOf = ({ marker, upstreamBatches }: Work) =>
    sent.filter((text) => text.includes(marker)).length + upstreamBatches.length;
  const setPools = (change: string) => Promise.all(POOLS.map((pool) => stack.admin.post(`/queues/${pool}/${change}`)));

  /** Lets all lines that are gathered leave at once, for as long as `use` runs. */
  async function withoutGathering(use: () => Promise<unknown>) {
    let isOver = false;
    const using = use().finally(() => (isOver = true));
    const ageing = eventually(async () => {
      await stack.sql("UPDATE away_lines SET created_at = now() - interval '2 hours' WHERE upstream_batch_id = ''");
      expect(isOver).toBe(true);
    }, 90_000);
    await Promise.all([using, ageing]);
  }

  /** The ledger equals the bill, except that a lost picture or embedding is charged its whole hold. */
  async function isAtRest() {
    expect(await stack.sql(UNSETTLED)).toEqual([]);
    const [{ lostNanos }] = await stack.sql(
      `SELECT coalesce(sum(hold_nanos), 0)::float8 AS "lostNanos" FROM all_attempts WHERE charge = 'unconfirmed'`,
    );
    const excessNanos = (await stack.books()).ledgerNanos - stack.simulator.bill.totalNanos;
    expect(excessNanos).toBeGreaterThanOrEqual(0);
    expect(excessNanos).toBeLessThanOrEqual(lostNanos);
  }

  /** Gives each work's outcome. */
  async function play(control: Control, works: Work[]) {
    const outcomes = new Map<Work, string>();
    const each = (act?: (work: Work) => Promise<unknown>, among = works) =>
      Promise.all(among.map(async (work) => act?.(work)));
    const holdsUpstream = control.whileUpstream !== undefined;
    Object.assign(stack.simulator.settings, {
      holdsBatches: holdsUpstream,
      holdsVideos: holdsUpstream,
      cancelsBatches: false,
    });
    // A video is acknowledged at once, and held afterwards.
    for (const model of holdsUpstream ? [MODEL, IMAGE.model, EMBEDDER] : []) stack.simulator.holdAnswers(model);

    await setPools('pause');
    await each(control.beforeSending);
    await each(async (work) => outcomes.set(work, await work.send()));
    const accepted = works.filter((work) => outcomes.get(work) === undefined);
    if (!control.beforeSending) await each((work) => work.has('jobs'));
    await each(control.whileQueued);
    if (control.whileHeld) {
      await each(
        control.whileHeld,
        works.filter(({ lane }) => lane === 'direct'),
      );
    }
    await setPools('resume');
    if (control.whileHeld) {
      const gathering = works.filter(({ lane }) => lane === 'economy');
      await each((work) => work.has('away_lines').then(() => control.whileHeld(work)), gathering);
    }
    await withoutGathering(async () => {
      await each(control.afterRelease);
      if (holdsUpstream) {
        await eventually(() => expect(works.filter((work) => callsOf(work) === 0).map(({ id }) => id)).toEqual([]));
        await eventually(async () => expect(await stack.sql(NOT_ACKNOWLEDGED)).toEqual([]));
        await control.whileUpstream(works);
        Object.assign(stack.simulator.settings, { holdsBatches: false, holdsVideos: false });
        stack.simulator.resume();
      }
      await each(async (work) => outcomes.set(work, await work.outcome()), accepted);
      await each((work) => work.answer);
      await eventually(isAtRest);
    });
    return outcomes;
  }

  test('every endpoint that makes work has a kind', async () => {
    const { paths } = await (await fetch(`${stack.url}/openapi.json`)).json();
    const posts = Object.keys(paths).flatMap((path) =>
      path.startsWith('/v1/') && paths[path].post ? path.slice(3) : [],
    );
    const known = new Set(Object.values(KINDS).flatMap((kind) => kind.paths));
    expect(posts.filter((path) => !MAKES_NO_WORK.test(path)).sort()).toEqual([...known].sort());
  });

  test('a run that fails while its line is being gathered sends nothing', async () => {
    const work = new Work(stack, KINDS.step, 'economy', await stack.caller());
    const steps = { ask: say(work.marker), go: { wait: { message: 'Go?' } }, broken: { value: 'steps.go.missing' } };
    work.id = await startRun(work.caller, { steps }, ECONOMY);
    await work.has('away_lines');
    await work.caller.post(`/runs/${work.id}/steps/go/input`, { value: {} });
    await work.has('groups', "outcome = 'failed'");
    await withoutGathering(async () => expect(await work.outcome()).toBe('expression_failed'));
    expect([callsOf(work), await work.charges()]).toEqual([0, 0]);
  });

  test('a run that has begun waits while its storage is full, says so, and then goes on', async () => {
    const work = new Work(stack, KINDS.step, 'direct', await stack.caller());
    work.id = await startRun(work.caller, {
      steps: { go: { wait: { message: 'Go?' } }, ask: { after: 'go', ...say(work.marker) } },
    });
    await runAtRest(work.caller, work.id);
    await CONTROLS['full storage'].beforeSending(work);
    // The worker learns of it by itself, and may do so later than the gateway.
    await stack.replace(stack.workers[0]);
    await work.caller.post(`/runs/${work.id}/steps/go/input`, { value: true });
    await work.has('groups JOIN runs USING (id)', "steps LIKE '%succeeded%running%'");
    await runWhen(work.caller, work.id, { waiting: { reason: 'no_room' } });
    expect(await stack.sql('SELECT FROM all_jobs WHERE group_id = $1', [work.id])).toEqual([]);

    for (const { id } of (await work.caller.get('/files')).data) await work.caller.ok('DELETE', `/files/${id}`);
    await stack.sql("DELETE FROM duties WHERE duty = 'measure_storage'");
    expect([await work.outcome(), callsOf(work)]).toEqual(['succeeded', 1]);
  });

  describe.each(Object.entries(CONTROLS))('%s', (_name, control) => {
    const cells = Object.entries(KINDS).flatMap(([name, kind]) =>
      LANES.map((lane) => {
        const whyNot = (lane === 'economy' ? kind.directOnly : undefined) ?? control.cannotMeet?.(kind);
        return { name, kind, lane, whyNot, work: undefined as Work };
      }),
    );
    const played = cells.filter(({ whyNot }) => whyNot === undefined);
    let outcomes: Map<Work, string>;
    beforeAll(async () => {
      for (const cell of played) cell.work = new Work(stack, cell.kind, cell.lane, await stack.caller());
      outcomes = await play(
        control,
        played.map(({ work }) => work),
      );
      await Promise.all(played.map(async ({ work }) => control.afterEnd?.(work)));
    });

    test.each(played)('meets a $name in the $lane lane', async ({ work }) => {
      const { outcome } = control;
      const calls = typeof control.calls === 'number' ? control.calls : control.calls(work);
      expect({ outcome: outcomes.get(work), calls: callsOf(work), charges: await work.charges() }).toEqual({
        outcome,
        calls,
        charges: calls,
      });
      const acts = service.requests.filter(({ body }) => body.includes(work.marker));
      expect(acts).toHaveLength(work.kind.acts && outcome === 'succeeded' ? 1 : 0);
    });
  });
});
