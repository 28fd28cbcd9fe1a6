import { type Nanos, sum } from '@sluice/contracts';

export interface Sharer {
  weight: bigint;
  holdNanos: Nanos;
}

/** In proportion to the weights. What rounding leaves goes to the largest remainders. */
function apportion(totalNanos: Nanos, weights: bigint[]): Nanos[] {
  const whole = sum(weights);
  const parts = weights.map((weight) => ({
    nanos: (totalNanos * weight) / whole,
    rest: (totalNanos * weight) % whole,
  }));
  const leftOver = Number(totalNanos - sum(parts.map(({ nanos }) => nanos)));
  for (const part of parts.toSorted((a, b) => Number(b.rest - a.rest)).slice(0, leftOver)) part.nanos++;
  return parts.map(({ nanos }) => nanos);
}

/** Shares that sum to the total exactly. None passes its hold while the others have room, so no budget is passed by a guess. */
export function shareOut(totalNanos: Nanos, sharers: Sharer[]): Nanos[] {
  const canFit = totalNanos <= sum(sharers.map(({ holdNanos }) => holdNanos));
  const shares = new Map<Sharer, Nanos>();
  for (let open = sharers, leftNanos = totalNanos; open.length > 0;) {
    const weights = [open.map(({ weight }) => weight), open.map(({ holdNanos }) => holdNanos)].find(
      (all) => sum(all) > 0n,
    );
    const parts = apportion(leftNanos, weights ?? open.map(() => 1n));
    for (const [index, sharer] of open.entries()) shares.set(sharer, parts[index] ?? 0n);
    const over = new Set(canFit ? open.filter((sharer) => (shares.get(sharer) ?? 0n) > sharer.holdNanos) : []);
    if (over.size === 0) break;
    for (const sharer of over) {
      shares.set(sharer, sharer.holdNanos);
      leftNanos -= sharer.holdNanos;
    }
    open = open.filter((sharer) => !over.has(sharer));
  }
  return sharers.map((sharer) => shares.get(sharer) ?? 0n);
}
