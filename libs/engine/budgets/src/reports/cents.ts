import { divideNearest, type Nanos, sum } from '@sluice/contracts';

const CENT = 10_000_000n;

export function toCents(amount: Nanos): Nanos {
  return amount < 0n ? -toCents(-amount) : divideNearest(amount, CENT) * CENT;
}

/** Rounds each amount up or down to a cent, so that they add up to `total`. The largest remainders go up. */
export function apportion(amounts: Nanos[], total: Nanos): Nanos[] {
  const remainders = amounts.map((amount, index) => ({ index, remainder: ((amount % CENT) + CENT) % CENT }));
  const floors = amounts.map((amount, index) => amount - (remainders[index]?.remainder ?? 0n));
  const raised = remainders
    .toSorted((a, b) => Number(b.remainder - a.remainder))
    .slice(0, Number((total - sum(floors)) / CENT));
  const isRaised = new Set(raised.map(({ index }) => index));
  return floors.map((floor, index) => (isRaised.has(index) ? floor + CENT : floor));
}

/** In two steps, so that each group's own sum is within a cent too. */
export function apportionGroups(groups: Nanos[][]): Nanos[][] {
  const sums = groups.map(sum);
  return apportion(sums, toCents(sum(sums))).map((total, index) => apportion(groups[index] ?? [], total));
}
