import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { halves, inBatches, MOST } from './parts.js';
import { shareOut } from './shares.js';

const total = (amounts: bigint[]) => amounts.reduce((sum, amount) => sum + amount, 0n);
const amount = fc.oneof(fc.constant(0n), fc.bigInt(0n, 10n), fc.bigInt(0n, 10n ** 12n));

test('shares sum exactly, and none passes its hold while the holds cover the total', () => {
  const sharers = fc.array(fc.record({ weight: amount, holdNanos: amount }), { minLength: 1, maxLength: 30 });
  const property = fc.property(amount, sharers, (totalNanos, lines) => {
    const shares = shareOut(totalNanos, lines);
    expect(total(shares)).toBe(totalNanos);
    if (totalNanos <= total(lines.map(({ holdNanos }) => holdNanos)))
      expect(shares.filter((share, index) => share < 0n || share > lines[index].holdNanos)).toEqual([]);
  });
  fc.assert(property, { seed: 18, numRuns: 1000 });
});

test('shares follow the weights, and a line that used nothing pays nothing', () => {
  const lines = [1n, 0n, 2n, 4n].map((weight) => ({ weight, holdNanos: 1000n }));
  expect(shareOut(100n, lines)).toEqual([14n, 0n, 29n, 57n]);
});

test('batches are bounded in lines and in bytes', () => {
  const sizesOf = (count, bytes) => inBatches(Array(count).fill({ bytes })).map(({ length }) => length);
  expect(sizesOf(MOST.lines + 1, 1)).toEqual([MOST.lines, 1]);
  expect(sizesOf(9, MOST.bytes / 4)).toEqual([4, 4, 1]);
});

test('a batch is halved between tenants where it has several', () => {
  const cut = (flows: string) =>
    halves([...flows].map((flow) => ({ flow }))).map((half) => half.map(({ flow }) => flow).join(''));
  expect([cut('aaaaab'), cut('abbbcc'), cut('aaaaa')]).toEqual([
    ['aaaaa', 'b'],
    ['abbb', 'cc'],
    ['aaa', 'aa'],
  ]);
});
