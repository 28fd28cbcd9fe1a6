/** Doubles with each failure, and is spread over its upper half so that work that failed together does not return together. */
export function backOffMs(failures: number, baseMs: number, maxMs: number, random = Math.random()): number {
  const ceilingMs = Math.min(baseMs * 2 ** Math.min(failures - 1, 40), Math.max(maxMs, baseMs));
  return (ceilingMs * (1 + random)) / 2;
}
