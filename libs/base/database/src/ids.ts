import { randomUUID } from 'node:crypto';
import { nowMs } from '@sluice/contracts';

const last = { ms: 0, count: 0 };

/** An id that sorts by time of creation, which keeps indexes compact and lets lists page by id. */
export function newId(prefix: string): string {
  const ms = Math.max(nowMs(), last.ms);
  last.count = ms === last.ms ? last.count + 1 : 0;
  last.ms = ms;
  // Node draws the randomness for these in bulk. A version 7 library draws it for each id, at ten times the cost.
  const random = randomUUID();
  return prefix + timeInId(ms) + last.count.toString(16).padStart(4, '0') + random.slice(0, 8) + random.slice(-8);
}

/** 48 random bits. For telling a few things apart, where the name is written with every call. */
export function newShortId(): string {
  return randomUUID().slice(-12);
}

/** How the ids that were made at this time begin, after their prefix. */
export function timeInId(ms: number): string {
  return ms.toString(16).padStart(12, '0');
}
