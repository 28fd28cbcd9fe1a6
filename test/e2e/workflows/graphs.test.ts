import fc from 'fast-check';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { ECHO, say, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const SEED = 21;
const GRAPHS = 60;

const stepSpec = fc.record({
  kind: fc.constantFrom('call', 'call', 'value', 'wait'),
  uses: fc.uniqueArray(fc.nat(5), { maxLength: 2 }),
  after: fc.option(fc.nat(5)),
  condition: fc.constantFrom(null, null, null, 'even', 'odd'),
  items: fc.oneof(fc.constant(null), fc.nat(4)),
  rounds: fc.oneof(
    fc.constant(null),
    fc.constant(null),
    fc.record({ max: fc.integer({ min: 1, max: 3 }), last: fc.nat(3) }),
  ),
  failsAt: fc.oneof({ arbitrary: fc.constant(null), weight: 3 }, { arbitrary: fc.nat(2), weight: 1 }),
  skips: fc.constantFrom(true, true, false),
});

/** Every value is a text or a list of them, and a step's is made from the lengths of those that it uses. */
function definitionOf(specs, graph: number) {
  const lengthOf = (at) => {
    const step = `steps.s${at}`;
    const one = (name) => `(${name} == null ? 0 : size(${name}${specs[at].kind === 'call' ? '.text' : ''}))`;
    return specs[at].items === null
      ? one(step)
      : `(${step} == null ? 0 : size(${step}.map(x, string(${one('x')})).join('')))`;
  };
  const steps = specs.map((spec, at) => {
    const total = ['0', ...spec.uses.map(lengthOf)].join(' + ');
    const index = spec.items === null ? '0' : 'item';
    const mark = `'g${graph} s${at} i' + string(${index}) + ' r' + string(${spec.rounds ? 'round' : 0}) + ' n' + string(${total})`;
    const fails = `${index} == ${spec.failsAt ?? -1}`;
    const kinds = {
      call: say(`{{${mark}}}{{${fails} ? ' FAIL' : ''}}`),
      value: { value: `${mark} + (${fails} ? input.missing : '')` },
      wait: { wait: { message: `{{${mark} + (${fails} ? input.missing : '')}}` } },
    };
    return {
      ...kinds[spec.kind],
      ...(spec.after !== null && { after: `s${spec.after}` }),
      ...(spec.condition && { if: `(${total}) % 2 == ${Number(spec.condition === 'odd')}` }),
      ...(spec.items !== null && { for_each: `range(${spec.items})`, max_items: 4 }),
      ...(spec.rounds && { repeat: { max: spec.rounds.max, until: `round == ${spec.rounds.last}` } }),
      ...(spec.skips && { on_error: 'skip' }),
    };
  });
  const textOf = (name, at) => (specs[at].kind === 'call' ? `${name} == null ? dyn(null) : ${name}.text` : name);
  const outputs = specs.map(({ items }, at) =>
    items === null
      ? textOf(`steps.s${at}`, at)
      : `steps.s${at} == null ? dyn(null) : dyn(steps.s${at}.map(x, ${textOf('x', at)}))`,
  );
  // In reverse, since the order in a file must not matter.
  return {
    steps: Object.fromEntries(steps.map((step, at) => [`s${at}`, step]).reverse()),
    output: `[${outputs.join(', ')}]`,
  };
}

/** The same, one step after the other, with no CEL. Undefined if the run fails. */
function interpret(specs, graph: number) {
  const [values, prompts] = [[], []];
  for (const [at, spec] of specs.entries()) {
    const lengthOf = (value) => (Array.isArray(value) ? value.map(lengthOf).join('') : (value ?? '')).length;
    const total = spec.uses.reduce((sum, other) => sum + lengthOf(values[other]), 0);
    if (spec.condition && total % 2 !== Number(spec.condition === 'odd')) {
      values.push(null);
      continue;
    }
    const results = [];
    for (let item = 0; item < (spec.items ?? 1); item++) {
      if (item === spec.failsAt && !spec.skips) return undefined;
      const marks = times(
        spec.rounds ? Math.min(spec.rounds.max, spec.rounds.last + 1) : 1,
        (round) => `g${graph} s${at} i${item} r${round} n${total}`,
      );
      if (spec.kind === 'call') prompts.push(...(item === spec.failsAt ? [`${marks[0]} FAIL`] : marks));
      results.push(item === spec.failsAt ? null : { call: ECHO, value: '', wait: 'Re: ' }[spec.kind] + marks.at(-1));
    }
    values.push(spec.items === null ? results[0] : results);
  }
  return { values, prompts };
}

describeNeeding(['redis'], 'Random workflows', () => {
  const stack = useStack('distributed', { workers: 2, env: { SLUICE_LEASE_SECONDS: '2' } });

  test('give what a plain interpreter gives, through failures, pauses and restarts', async () => {
    const caller = await stack.caller();
    const earlierOnly = (spec, at) => ({
      ...spec,
      uses: spec.uses.filter((other) => other < at),
      after: spec.after !== null && spec.after < at ? spec.after : null,
    });
    const graphs = fc
      .sample(fc.noBias(fc.array(stepSpec, { minLength: 1, maxLength: 7 })), { seed: SEED, numRuns: GRAPHS })
      .map((specs) => specs.map(earlierOnly));
    stack.simulator.settings.latencyMs = 20;
    stack.simulator.faults.add(
      { kind: 'status', status: 400, match: 'FAIL', times: Infinity },
      { kind: 'status', status: 500, match: ' i1 r0', times: 3 },
    );
    const calls = stack.watchCalls();

    const follow = async (specs, graph) => {
      const id = await startRun(caller, definitionOf(specs, graph), { input: {} });
      for (let look = 0; ; look++) {
        if ((graph + look) % 4 === 0)
          for (const action of ['pause', 'resume']) await caller.send('POST', `/runs/${id}/${action}`);
        const run = await caller.get(`/runs/${id}?wait=0.5`);
        if (run.finished_at) return run;
        for (const name of Object.keys(run.steps).filter((one) => run.steps[one].status === 'waiting_for_input'))
          for (const { index, message } of (await caller.get(`/runs/${id}/steps/${name}`)).waits)
            await caller.send('POST', `/runs/${id}/steps/${name}/input`, { index, value: `Re: ${message}` });
      }
    };
    const following = Promise.all(graphs.map(follow));
    for (const [worker, count] of [
      [0, 15],
      [1, 60],
    ]) {
      await eventually(() => expect(calls.length).toBeGreaterThan(count));
      await stack.workers[worker].stop('SIGKILL');
      await stack.addWorker();
    }
    const runs = await following;

    const expected = graphs.map(interpret);
    expect(runs.map(({ status, output }) => [status, output])).toEqual(
      expected.map((plain) => (plain ? ['succeeded', plain.values] : ['failed', null])),
    );
    expect(expected.filter(Boolean).length).toBeGreaterThan(GRAPHS / 2);
    expect(expected).toContain(undefined);
    // One job for each call of the interpreter's, however often a worker died.
    const jobs = await stack.sql("SELECT group_id AS id, request::json->'messages'->0->>'content' AS prompt FROM jobs");
    for (const [graph, plain] of expected.entries())
      if (plain)
        expect(
          jobs
            .filter(({ id }) => id === runs[graph].id)
            .map(({ prompt }) => prompt)
            .sort(),
        ).toEqual(plain.prompts.sort());
    expect(
      await stack.sql('SELECT id FROM all_jobs WHERE finished_at IS NULL UNION ALL SELECT run_id FROM run_wakeups'),
    ).toEqual([]);
  }, 120_000);
});
