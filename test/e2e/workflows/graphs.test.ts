import fc from 'fast-check';
import { chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { ECHO, say, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';
import { useService } from './test-service.js';

const SEED = 21;
const GRAPHS = 60;

const stepSpec = fc.record({
  kind: fc.constantFrom('call', 'call', 'value', 'wait', 'http', 'search', 'agent', 'agent'),
  uses: fc.uniqueArray(fc.nat(5), { maxLength: 2 }),
  after: fc.option(fc.nat(5)),
  condition: fc.constantFrom(null, null, null, 'even', 'odd', 'item'),
  items: fc.oneof(fc.constant(null), fc.nat(4)),
  rounds: fc.oneof(
    fc.constant(null),
    fc.constant(null),
    fc.record({ max: fc.integer({ min: 1, max: 3 }), last: fc.nat(3) }),
  ),
  failsAt: fc.oneof({ arbitrary: fc.constant(null), weight: 3 }, { arbitrary: fc.nat(2), weight: 1 }),
  skips: fc.constantFrom(true, true, false),
});

/** Where a kind's value has its text. */
const TEXT_AT = { call: '.text', value: '', wait: '', http: '.json.body', search: '[0].text', agent: '.text' };
const NOTES = ['red apples', 'blue boats', 'green hills'];

/** Every value is a text or a list of them, and a step's is made from the lengths of those that it uses. */
function definitionOf(specs, graph: number) {
  const lengthOf = (at) => {
    const step = `steps.s${at}`;
    const one = (name) => `(${name} == null ? 0 : size(${name}${TEXT_AT[specs[at].kind]}))`;
    return specs[at].items === null
      ? one(step)
      : `(${step} == null ? 0 : size(${step}.map(x, string(${one('x')})).join('')))`;
  };
  const steps = specs.map((spec, at) => {
    const total = ['0', ...spec.uses.map(lengthOf)].join(' + ');
    const index = spec.items === null ? '0' : 'item';
    const mark = `'g${graph} s${at} i' + string(${index}) + ' r' + string(${spec.rounds ? 'round' : 0}) + ' n' + string(${total})`;
    const fails = `${index} == ${spec.failsAt ?? -1}`;
    const marked = { $expr: `${mark} + (${fails} ? input.missing : '')` };
    const http = (body) => ({ service: 'echo', path: '/mark', headers: { 'content-type': 'text/plain' }, body });
    // The simulator uses the first tool with n = 1, and then repeats its result. A tool sees no round.
    const result = { $expr: `'tool ' + string(${index} + args.n + ${total})` };
    const tool = [{ value: result }, { http: http(result), approve: true }, { wait: { message: result } }][at % 3];
    const parameters = { type: 'object', properties: { n: { type: 'integer' } } };
    const query = { $expr: `${JSON.stringify(NOTES)}[(${index} + ${total}) % 3] + (${fails} ? input.missing : '')` };
    const kinds = {
      http: { http: http(marked) },
      search: { search: { collection: 'notes', query, limit: { $expr: '1' } } },
      agent: { agent: { call: chat(marked), tools: { tool: { parameters, ...tool } } } },
      call: say(`{{${mark}}}{{${fails} ? ' FAIL' : ''}}`),
      value: { value: `${mark} + (${fails} ? input.missing : '')` },
      wait: { wait: { message: `{{${mark} + (${fails} ? input.missing : '')}}` } },
    };
    return {
      ...kinds[spec.kind],
      ...(spec.after !== null && { after: `s${spec.after}` }),
      ...(spec.condition && { if: `(${total}) % 2 == ${{ even: 0, odd: 1, item: `${index} % 2` }[spec.condition]}` }),
      ...(spec.items !== null && { for_each: `range(${spec.items})`, max_items: 4 }),
      ...(spec.rounds && { repeat: { max: spec.rounds.max, until: `round == ${spec.rounds.last}` } }),
      ...(spec.skips && { on_error: 'skip' }),
    };
  });
  const textOf = (name, at) => `${name} == null ? dyn(null) : ${name}${TEXT_AT[specs[at].kind]}`;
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
  const [values, prompts, sent] = [[], [], []];
  for (const [at, spec] of specs.entries()) {
    const lengthOf = (value) => (Array.isArray(value) ? value.map(lengthOf).join('') : (value ?? '')).length;
    const total = spec.uses.reduce((sum, other) => sum + lengthOf(values[other]), 0);
    const isOfItem = spec.condition === 'item' && spec.items !== null;
    if (spec.condition && !isOfItem && total % 2 !== Number(spec.condition === 'odd')) {
      values.push(null);
      continue;
    }
    const results = [];
    for (let item = 0; item < (spec.items ?? 1); item++) {
      if (isOfItem && total % 2 !== item % 2) {
        results.push(null);
        continue;
      }
      if (item === spec.failsAt && !spec.skips) return undefined;
      const marks = times(
        spec.rounds ? Math.min(spec.rounds.max, spec.rounds.last + 1) : 1,
        (round) => `g${graph} s${at} i${item} r${round} n${total}`,
      );
      if (spec.kind === 'call') prompts.push(...(item === spec.failsAt ? [`${marks[0]} FAIL`] : marks));
      if (item === spec.failsAt) {
        results.push(null);
        continue;
      }
      const [mark, result] = [marks.at(-1), `tool ${item + 1 + total}`];
      const told = [result, JSON.stringify({ body: result }), `Re: ${result}`][at % 3];
      if (spec.kind === 'agent') prompts.push(...marks, ...marks);
      if (spec.kind === 'search') prompts.push(...marks.map(() => null));
      if (spec.kind === 'http') sent.push(...marks);
      if (spec.kind === 'agent' && at % 3 === 1) sent.push(...marks.map(() => result));
      const texts = { call: ECHO + mark, wait: `Re: ${mark}`, search: NOTES[(item + total) % 3], agent: ECHO + told };
      results.push(texts[spec.kind] ?? mark);
    }
    values.push(spec.items === null ? results[0] : results);
  }
  return { values, prompts, sent };
}

describeNeeding(['redis'], 'Random workflows', () => {
  const stack = useStack('distributed', { workers: 2, env: { SLUICE_LEASE_SECONDS: '2' } });
  const service = useService();

  test('give what a plain interpreter gives, through failures, pauses and restarts', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/services/echo', service.registration());
    service.handlers['/mark'] = ({ body }, response, count) =>
      count % 7 === 0 ? response.writeHead(503).end() : { body };
    await caller.put('/collections/notes', { model: 'openai/text-embedding-3-small' });
    await caller.post('/collections/notes/entries', { entries: NOTES.map((text) => ({ id: text, text })) });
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
          for (const { index, round, message, schema } of (await caller.get(`/runs/${id}/steps/${name}`)).waits) {
            const value = schema ? { approved: true } : `Re: ${message}`;
            await caller.send('POST', `/runs/${id}/steps/${name}/input`, { index, round, value });
          }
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
    // And one key for each of its requests to the service.
    const keys = await stack.sql('SELECT run_id AS id, idempotency_key AS key FROM service_calls');
    const bodies = new Map(service.requests.map(({ key, body }) => [key, body]));
    expect([...bodies.keys()].filter((key) => !keys.some((known) => known.key === key))).toEqual([]);
    const sentBy = ({ id }) => keys.filter((one) => one.id === id).map(({ key }) => bodies.get(key));
    expect(expected.map((plain, graph) => plain && sentBy(runs[graph]).sort())).toEqual(
      expected.map((plain) => plain?.sent.sort()),
    );
    expect(bodies.size).toBeGreaterThan(20);
    expect(
      await stack.sql('SELECT id FROM all_jobs WHERE finished_at IS NULL UNION ALL SELECT run_id FROM run_wakeups'),
    ).toEqual([]);
  }, 120_000);
});
