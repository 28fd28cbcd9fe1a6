import { expect, test } from '@jest/globals';
import { gateColumn } from '../state/gate.js';
import { Meter } from '../throttling/meter.js';
import { fitToBudgets, moveByBudgets, moveByCache, moveByLimits } from './claim-rules.js';

const BUDGET = {
  scope: 'user',
  subject: 'ada',
  period: 'total',
  enforcement: 'hard',
  limitNanos: 10n,
  spentNanos: 4n,
  heldNanos: 0n,
  resetsAt: null,
  increases: [],
};
const CACHE = { key: 'k', mayRead: true };

const contender = ({ claim = {}, job = {}, meters = [] }) =>
  ({
    claimId: 'c',
    meters,
    job: { department: 'legal', user: 'ada', keyId: 'key_a', passes: null, budgetPolicy: 'fail', ...job },
    claim: { holdNanos: 8n, likelyTokens: 100, adviceFor: () => '', ...claim },
  }) as never;

/** The gate that a move names, or else its fault's code or its status. */
const shown = (move) => move && (move.gate ? gateColumn(move.gate) : (move.fault?.code ?? move.to));

test.each([
  ['nothing is stored', CACHE, undefined, undefined],
  ['an answer is stored', CACHE, { isReady: true }, 'succeeded'],
  ['an identical call is in flight', CACHE, { isReady: false }, 'cache/k'],
  ['the caller wants a fresh answer', { ...CACHE, mayRead: false }, { isReady: true }, undefined],
])('the cache, when %s', (_name, cache, entry, expected) => {
  expect(shown(moveByCache(contender({ claim: { cache } }), new Map(entry ? [['k', entry]] : []) as never))).toBe(
    expected,
  );
});

const meter = (id: string, { running = 0, hasLine = false } = {}) =>
  new Meter(id, { max_concurrent: 2 }, {}, hasLine, running, 0);

test.each([
  ['there is room', [meter('a')], {}, undefined, [1]],
  ['the second limit is full', [meter('a'), meter('b', { running: 2 })], {}, 'limit/b', [2, 0]],
  ['others wait before it', [meter('a', { hasLine: true })], {}, 'limit/a', [2]],
  ['it has had its turn', [meter('a', { hasLine: true })], { job: { passes: 'limit/a' } }, undefined, [1]],
  [
    'it had its turn, but the room has gone',
    [meter('a', { running: 2 })],
    { job: { passes: 'limit/a' } },
    'limit/a',
    [0],
  ],
  ['its upstream is down', [meter('a')], { claim: { outage: 'u' } }, 'outage/u', [2]],
])('rate limits, when %s', (_name, meters, rest, expected, roomAfter) => {
  expect(shown(moveByLimits(contender({ ...rest, meters })))).toBe(expected);
  expect(meters.map(({ room }) => room)).toEqual(roomAfter);
});

test.each([
  [undefined, 'fail', undefined, 'running'],
  ['limit', 'fail', undefined, 'budget_exceeded'],
  ['limit', 'wait', undefined, 'budget/user/ada/total'],
  ['limit', 'wait', 'batch', 'budget/user/ada/total'],
  ['holds', 'fail', undefined, 'holds/user/ada/total'],
  ['holds', 'wait', { store() {} }, 'economy/user/ada/total'],
])(
  'budgets, with the obstacle %s, the policy %s and the detachment %p',
  (obstacle, budgetPolicy, detachment, expected) => {
    const admission = { granted: obstacle === undefined, obstacle, budget: BUDGET };
    expect(shown(moveByBudgets(contender({ job: { budgetPolicy }, claim: { detachment } }), admission as never))).toBe(
      expected,
    );
  },
);

test.each([
  ['cannot be made smaller', undefined, { holdNanos: 8n, cache: CACHE }],
  [
    'is made smaller, and so shares its answer with nobody',
    (leftNanos) => leftNanos,
    { holdNanos: 6n, cache: undefined },
  ],
  ['would be too small to be of use', () => undefined, { holdNanos: 8n, cache: CACHE }],
])('a call that does not fit, and %s', (_name, shrinkTo, expected) => {
  expect(fitToBudgets(contender({ claim: { shrinkTo, cache: CACHE } }), [BUDGET] as never, 6n)).toMatchObject(expected);
});
