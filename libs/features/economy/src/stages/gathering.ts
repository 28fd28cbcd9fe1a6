import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { AwayLines, type Line } from '../away-lines.js';
import { inBatches, jobIdsOf, MOST } from '../parts.js';
import { type Part, UpstreamBatches } from '../upstream-batches.js';

const MOST_READ_LINES = 4 * MOST.lines;

/** Makes upstream batches of the lines that have been claimed, when there are enough or they have waited long enough. */
@Injectable()
export class Gathering {
  constructor(
    private readonly lines: AwayLines,
    private readonly batches: UpstreamBatches,
    private readonly settings: Settings,
  ) {}

  /** False if no line was due. */
  async gather(): Promise<boolean> {
    const isDue = (await this.lines.sumGathering()).some(
      ({ lines, bytes, ageMs, hasUnwanted }) =>
        hasUnwanted || lines >= MOST.lines || bytes > MOST.bytes || ageMs >= this.settings.economyGatherMs,
    );
    if (!isDue) return false;
    await this.batches.withAdvisoryLock('gathering', async () => {
      const byDestination = Map.groupBy(await this.lines.of('', MOST_READ_LINES), ({ destination }) => destination);
      const parts = [...byDestination].flatMap(([destination, lines]) => this.partsOf(destination, lines));
      await this.batches.splitOff('', parts);
    });
    return true;
  }

  private partsOf(destination: string, lines: Line[]): Part[] {
    const isUnwanted = ({ isCancelled, isHalted }: Line): boolean => isCancelled || isHalted;
    const runs = inBatches(lines.filter((line) => !isUnwanted(line)));
    const last = runs.at(-1) ?? [];
    if (last.length < MOST.lines && last.every(({ ageMs }) => ageMs < this.settings.economyGatherMs)) runs.pop();
    return [
      { destination, jobIds: jobIdsOf(lines.filter(isUnwanted)), ending: 'withdrawn' },
      ...runs.map((run) => ({ destination, jobIds: jobIdsOf(run) })),
    ];
  }
}
