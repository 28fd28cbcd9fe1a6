import type { RouteDefinition } from '@sluice/contracts';
import { hash } from 'node:crypto';

/**
 * The model that a route's split gives one person. Each model draws a lot for each person, so a change of one weight
 * moves people only to or from that model.
 */
export function modelBySplit(split: NonNullable<RouteDefinition['split']>, person: unknown[]): string | undefined {
  const scores = split.map(({ model, weight }) => {
    const lot = (hash('sha256', JSON.stringify([model, person]), 'buffer').readUInt32BE() + 0.5) / 2 ** 32;
    return weight / -Math.log(lot);
  });
  return split[scores.indexOf(Math.max(...scores))]?.model;
}
