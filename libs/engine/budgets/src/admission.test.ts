import { expect, test } from '@jest/globals';
import { admit } from './admission.js';

const ada = { department: 'legal', user: 'ada', keyId: 'key_a' };
const bo = { department: 'legal', user: 'bo', keyId: 'key_b' };

const budget = (id: string, limit: number, { spent = 0, held = 0 } = {}) => {
  const [scope, subject] = id.split('/');
  return { scope, subject, limitNanos: BigInt(limit), spentNanos: BigInt(spent), heldNanos: BigInt(held) };
};
const bid = (amount: number, caller: object = ada, ahead = 0) => ({
  caller,
  amountNanos: BigInt(amount),
  aheadNanos: () => BigInt(ahead),
});

test.each([
  ['with no budget, anything is granted', [], [bid(1e12)], ['yes']],
  ['a budget can be spent to its last unit', [budget('user/ada', 10, { spent: 4 })], [bid(6)], ['yes']],
  ['one unit more can never fit', [budget('user/ada', 10, { spent: 4 })], [bid(7)], ['limit ada']],
  ["what only others' holds keep out may wait", [budget('user/ada', 10, { held: 4 })], [bid(7)], ['holds ada']],
  ['a limit of zero stops a free call too', [budget('user/ada', 0)], [bid(0)], ['limit ada']],
  ["a colleague's budget is no obstacle", [budget('user/bo', 0)], [bid(5)], ['yes']],
  ['each hold counts against the next', [budget('department/legal', 10)], [bid(6), bid(6, bo)], ['yes', 'holds legal']],
  [
    'a refusal takes nothing from any budget',
    [budget('department/legal', 10), budget('user/ada', 5)],
    [bid(6), bid(10, bo)],
    ['limit ada', 'yes'],
  ],
  [
    'a limit is named before a wait',
    [budget('department/legal', 10, { held: 9 }), budget('user/ada', 5)],
    [bid(6)],
    ['limit ada'],
  ],
  [
    'money is left for those who came first',
    [budget('user/ada', 10)],
    [bid(6, ada, 5), bid(5, ada, 5)],
    ['holds ada', 'yes'],
  ],
  [
    "a cap binds only its own group's jobs",
    [budget('batch/run_1', 5)],
    [bid(6, { ...ada, groupId: 'run_1' }), bid(6)],
    ['limit run_1', 'yes'],
  ],
])('%s', (_name, budgets, bids, expected) => {
  const before = structuredClone(budgets);
  const admissions = admit(bids as never, budgets as never);
  expect(admissions.map((one) => (one.granted ? 'yes' : `${one.obstacle} ${one.budget.subject}`))).toEqual(expected);
  expect(budgets).toEqual(before);
});
