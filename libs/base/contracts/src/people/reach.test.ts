import { expect, test } from '@jest/globals';
import { narrowToKey } from './reach.js';

const caller = { user: 'ada', department: 'legal', keyId: 'key_1' };
const ofKey = (user, departments, keyId) => ({ of: 'key', user, departments, ownWork: { keyId, department: 'legal' } });

test.each([
  ['an admin', { of: 'everyone' }, ['legal']],
  ['its manager', { of: 'departments', departments: ['sales', 'legal'] }, ['legal']],
  ['its user', { of: 'user', user: 'ada', departments: ['sales'] }, ['legal']],
  ["its user's other key", ofKey('ada', ['sales', 'legal'], 'key_2'), ['legal']],
  ['itself, when it reaches only its own work', ofKey('ada', [], 'key_1'), []],
])('with a key, %s reaches no more than before', (_name, reach, departments) => {
  expect(narrowToKey(reach as never, caller)).toEqual(ofKey('ada', departments, 'key_1'));
});

test.each([
  ['another manager', { of: 'departments', departments: ['sales'] }],
  ['a colleague', { of: 'user', user: 'bo', departments: ['legal'] }],
  ["a colleague's key", ofKey('bo', ['legal'], 'key_2')],
  ['a key that reaches only its own work', ofKey('ada', [], 'key_2')],
])('%s cannot act with a key', (_name, reach) => {
  expect(() => narrowToKey(reach as never, caller)).toThrow('beyond your reach');
});
