import type { Line } from './away-lines.js';

/** What one upstream batch may have. */
export const MOST = { lines: 5000, bytes: 16 * 2 ** 20 };

export function jobIdsOf(lines: Pick<Line, 'jobId'>[]): string[] {
  return lines.map(({ jobId }) => jobId);
}

/** Cuts lines into runs that each fit an upstream batch. All but the last are full. */
export function inBatches<Item extends Pick<Line, 'bytes'>>(lines: Item[]): Item[][] {
  const runs: Item[][] = [];
  let bytes = 0;
  for (const line of lines) {
    const run = runs.at(-1);
    const fits = run !== undefined && run.length < MOST.lines && bytes + line.bytes <= MOST.bytes;
    if (fits) run.push(line);
    else runs.push([line]);
    bytes = line.bytes + (fits ? bytes : 0);
  }
  return runs;
}

/** Between two tenants if there are several, so that one's bad lines are soon among its own. Each tenant's must be together. */
export function halves<Item extends Pick<Line, 'flow'>>(lines: Item[]): Item[][] {
  const middle = Math.ceil(lines.length / 2);
  const borders = lines.flatMap(({ flow }, index) => (index > 0 && flow !== lines[index - 1]?.flow ? index : []));
  const [cut = middle] = borders.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle));
  return [lines.slice(0, cut), lines.slice(cut)];
}
