import { expect, test } from '@jest/globals';
import { OwnerTurns } from './owner-turns.js';

const rowsOf = (names: string) => names.split(' ').map((name) => ({ name, owners: [name[0], name.slice(0, 2)] }));
const namesOf = (rows) => rows.map(({ name }) => name).join(' ');

test.each([
  ['owners alternate', [5], 'ax1 ax2 ax3 bx1 bx2', 'ax1 bx1 ax2 bx2'],
  ["an owner's own owners alternate within its turns", [5], 'ax1 ax2 ay1 bx1 bx2', 'ax1 bx1 ay1 bx2'],
  ['an owner stays within its limit, even alone', [4, 2], 'ax1 ay1 az1', 'ax1 ay1'],
  ['the last place is for a newcomer', [4, 2], 'ax1 ax2 bx1 bx2', 'ax1 bx1 ax2'],
  ['each level has a limit of its own', [9, 3, 1], 'ax1 ax2 ay1 bx1', 'ax1 bx1 ay1'],
] as const)('%s', (_name, atOnce, due, admitted) => {
  expect(namesOf(new OwnerTurns(atOnce).admit(rowsOf(due)))).toBe(admitted);
});

test('with room for one, it goes to whoever was served longest ago', () => {
  const turns = new OwnerTurns([1]);
  const served = [1, 2, 3, 4].map(() => {
    const [row] = turns.admit(rowsOf('ax1 ay1 bx1'));
    turns.leave(row);
    return row;
  });
  expect(namesOf(served)).toBe('ax1 bx1 ay1 bx1');
});

test('a full owner is named until one of its rows leaves', () => {
  const turns = new OwnerTurns([9, 2]);
  const [first] = turns.admit(rowsOf('ax1 ax2 bx1'));
  expect(turns.fullOwners).toEqual(['a']);
  turns.leave(first);
  expect(turns.fullOwners).toEqual([]);
});
