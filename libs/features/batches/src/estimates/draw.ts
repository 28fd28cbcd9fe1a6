import { hash } from 'node:crypto';
import type { CheckedLine } from '../check/checked-line.js';

const MAX_SAMPLE_LENGTH = 32 * 2 ** 20;

/** Picks a sample while a file is read. The same file gives the same lines, and a larger sample has a smaller one's. */
export class Draw {
  /** All the lines that it was picked from, and the sums of their prices. */
  readonly from = { lines: 0, inputNanos: 0, directNanos: 0, chosenNanos: 0, worstNanos: 0 };
  private readonly picked: { rank: string; line: CheckedLine }[] = [];
  private length = 0;
  /** A line of this rank or a higher one has been turned away, so no later one may take its place. */
  private closedFrom = 'g';

  constructor(
    private readonly fileId: string,
    private readonly size: number,
  ) {}

  get lines(): CheckedLine[] {
    return this.picked.map(({ line }) => line);
  }

  offer(line: CheckedLine): void {
    const { price, spared, isOfSample, lane = 'direct' } = line;
    if (!price || (spared && !isOfSample)) return;
    this.from.lines++;
    this.from.inputNanos += Number(price.inputNanos);
    this.from.directNanos += Number(price.direct.likelyNanos);
    this.from.chosenNanos += Number(price[lane].likelyNanos);
    this.from.worstNanos += Number(price[lane].worstNanos);
    const rank = hash('sha256', `${this.fileId} ${line.number}`);
    if (rank >= this.closedFrom) return;
    this.picked.splice(this.picked.findLastIndex((other) => other.rank < rank) + 1, 0, { rank, line });
    this.length += line.request.length;
    while (this.picked.length > this.size || (this.length > MAX_SAMPLE_LENGTH && this.picked.length > 1)) {
      const last = this.picked.pop();
      this.length -= last?.line.request.length ?? 0;
      this.closedFrom = last?.rank ?? '';
    }
  }
}
