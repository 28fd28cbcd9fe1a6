import { expect, test } from '@jest/globals';
import { Readable } from 'node:stream';
import { graphOf } from '../definitions/graph.js';
import { evaluate } from '../expressions/evaluation.js';
import { firstStates, statesText } from '../state/step-states.js';
import { Advance } from './advance.js';
import { Changes } from './changes.js';

const call = { model: 'm', messages: [{ role: 'user', content: 'Hi' }] };
const list = (count: number) => ({ for_each: JSON.stringify(Array(count).fill(0)), max_items: count, call });

const answer = (step: string, rest = {}) => ({
  ...{ id: 1n, step, item: 0, round: 0, isOpen: true, value: null, error: null, costNanos: 0n },
  ...{
    awaited: 'jobs',
    endpoint: '/v1/chat/completions',
    result: '{"choices":[{"message":{"content":"Yes"}}]}',
  },
  ...rest,
});
const failure = (step: string) => answer(step, { result: null, error: '{"code":"refused","message":"No."}' });

/** Advances once from the start, and once more for each list of arrivals. Shows what the last advance decided. */
async function advance(steps, { arrivals = [], room = 100, departmentRoom = 100 }) {
  const graph = graphOf({ steps });
  const stored = new Map<string, string>();
  let changes: Changes;
  for (const arrived of [[], ...arrivals]) {
    const run = {
      id: 'run_1',
      jobCount: 0,
      outcome: null,
      error: null,
      steps: statesText(changes?.states ?? firstStates(graph)),
    };
    const { values } = (changes = new Changes(run as never));
    const parent = { read: (name) => Readable.from([Buffer.from(values.get(name) ?? stored.get(name))]) };
    await new Advance(graph, changes, {
      room,
      departmentRoom,
      evaluate: (step, needs, evaluations) =>
        evaluate({ runId: run.id, step, needs, uncommitted: needs, evaluations }, parent as never),
      prepare: (_endpoint, calls) =>
        Promise.resolve(
          calls.map(
            ({ requestText: request, ...id }) => ({ ...id, bytes: 1, requestHash: '', job: { request } }) as never,
          ),
        ),
    }).run(arrived);
    for (const [name, value] of values) stored.set(name, value);
  }
  return {
    steps: Array.from(changes.states.values(), ({ status }) => status).join(' '),
    jobs: changes.jobs.length,
    outcome: changes.error?.code ?? changes.outcome,
    looksAgain: changes.wakeups.some(({ step }) => step === undefined),
  };
}

const chain = { a: { call }, b: { after: 'a', call } };
const repeated = (until: string) => ({ a: { call, repeat: { max: 2, until } } });

test.each([
  ['steps that need nothing start together', { a: { call }, b: { call } }, {}, { steps: 'running running', jobs: 2 }],
  ['a step waits for the one before', chain, {}, { steps: 'running pending', jobs: 1 }],
  ['an answer starts the next step', chain, { arrivals: [[answer('a')]] }, { steps: 'succeeded running', jobs: 1 }],
  ['the last answer ends the run', chain, { arrivals: [[answer('a')], [answer('b')]] }, { outcome: 'succeeded' }],
  [
    'an answer that comes twice counts once',
    { a: list(2) },
    { arrivals: [[answer('a'), answer('a')]] },
    { steps: 'running' },
  ],
  [
    'a failed call fails the run',
    chain,
    { arrivals: [[failure('a')]] },
    { steps: 'failed pending', jobs: 0, outcome: 'refused' },
  ],
  [
    'unless its step skips errors',
    { ...chain, a: { call, on_error: 'skip' } },
    { arrivals: [[failure('a')]] },
    { steps: 'skipped running', outcome: null },
  ],
  [
    'a false condition makes no call',
    { a: { call, if: '1 > 2' } },
    {},
    { steps: 'skipped', jobs: 0, outcome: 'succeeded' },
  ],
  ['too long a list makes no call', { a: { ...list(3), max_items: 2 } }, {}, { jobs: 0, outcome: 'too_many_items' }],
  ['a condition on the item skips only some', { a: { ...list(5), if: 'index % 2 == 1' } }, {}, { jobs: 2 }],
  ['or all of them', { a: { ...list(5), if: 'item > 0' } }, {}, { steps: 'succeeded', jobs: 0 }],
  [
    'a macro’s own item is not the step’s',
    { a: { ...list(5), if: '[0].all(item, item > 0)' } },
    {},
    { steps: 'skipped' },
  ],
  [
    'a repeat goes on until its condition holds',
    repeated('false'),
    { arrivals: [[answer('a')]] },
    { steps: 'running', jobs: 1 },
  ],
  ['and no longer', repeated('true'), { arrivals: [[answer('a')]] }, { jobs: 0, outcome: 'succeeded' }],
  [
    'nor past its greatest number',
    repeated('false'),
    { arrivals: [[answer('a')], [answer('a', { round: 1 })]] },
    { jobs: 0, outcome: 'succeeded' },
  ],
  [
    'a list stops at the window, which an answer will open',
    { a: list(9) },
    { room: 4 },
    { jobs: 4, looksAgain: false },
  ],
  ['a full window still lets each step begin', { a: list(9), b: list(9) }, { room: 4 }, { jobs: 5 }],
  [
    'the backlog makes no such exception',
    { a: list(9), b: list(9) },
    { departmentRoom: 4 },
    { jobs: 4, looksAgain: true },
  ],
  ['with a full backlog, the run waits', chain, { departmentRoom: 0 }, { jobs: 0, outcome: null, looksAgain: true }],
])('%s', async (_name, steps, conditions, expected) => {
  expect(await advance(steps, conditions)).toMatchObject(expected);
});
