import { Injectable } from '@nestjs/common';
import { nowMs } from '@sluice/contracts';
import { Database, newId, type Rows, statement } from '@sluice/database';
import type { Lease } from '@sluice/runtime';
import { AwayLines } from './away-lines.js';
import { type Destination, type Ending, KEPT_UPSTREAM_MS, type UpstreamBatch } from './upstream-batch.js';

const LOCK = statement(
  'lock_upstream_batches',
  `SELECT pg_advisory_xact_lock(hashtext('upstream batches'), hashtext($name))`,
);

/** Another worker has taken the batch since. */
export class OvertakenError extends Error {}

type Changes = Partial<Omit<UpstreamBatch, 'id' | 'fence' | 'destination'>>;

/** Lines that are to become a batch of their own. One with an ending is only settled. */
export interface Part {
  jobIds: string[];
  destination: string;
  ending?: Ending;
  family?: string;
  refusals?: number;
  waitMs?: number;
}

/** The stored state of upstream batches. One worker at a time has each, under a lease. */
@Injectable()
export class UpstreamBatches {
  constructor(
    private readonly database: Database,
    private readonly lines: AwayLines,
  ) {}

  async read({ id, fence }: Lease): Promise<UpstreamBatch> {
    const row = await this.database.prisma.upstreamBatch.findUnique({ where: { id, fence } });
    if (!row) throw new OvertakenError();
    return { ...row, destination: JSON.parse(row.destination) as Destination } as UpstreamBatch;
  }

  /** Commits the changes together with whatever `alongside` does. */
  async change(batch: UpstreamBatch, changes: Changes, alongside?: () => Promise<unknown>): Promise<void> {
    const update = async (): Promise<void> => {
      const where = { id: batch.id, fence: batch.fence };
      const { count } = await this.database.prisma.upstreamBatch.updateMany({ where, data: { ...where, ...changes } });
      if (count === 0) throw new OvertakenError();
    };
    await (alongside ? this.database.change(() => update().then(alongside)) : update());
    Object.assign(batch, changes);
  }

  /** Runs `work` as one change, beside which no other of this name runs. */
  withAdvisoryLock<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    return this.database.change(async () => {
      await this.database.query(LOCK, { name });
      return work();
    });
  }

  /** Within a change. `fromId` is empty for lines that are being gathered. */
  async splitOff(fromId: string, parts: Part[]): Promise<void> {
    for (const { jobIds, destination, ending, family, refusals, waitMs = 0 } of parts) {
      if (jobIds.length === 0) continue;
      const id = newId('up_');
      const [stage, nextAt] = [ending ? 'settling' : 'ready', new Date(nowMs() + waitMs)];
      await this.database.prisma.upstreamBatch.create({
        data: { id, stage, destination, ending, family: family ?? id, refusals, nextAt },
      });
      await this.lines.move(fromId, id, jobIds);
    }
  }

  count(where: Rows.Prisma.UpstreamBatchWhereInput): Promise<number> {
    return this.database.prisma.upstreamBatch.count({ where });
  }

  /** Those of the upstream's ids that are known to be of other batches of ours. */
  async taken(remoteIds: string[]): Promise<string[]> {
    const rows = await this.database.prisma.upstreamBatch.findMany({ where: { remoteId: { in: remoteIds } } });
    return rows.flatMap(({ remoteId }) => remoteId ?? []);
  }

  async forgetOld(): Promise<void> {
    const where = { stage: 'done', createdAt: { lt: new Date(nowMs() - KEPT_UPSTREAM_MS) } };
    await this.database.prisma.upstreamBatch.deleteMany({ where });
  }
}
