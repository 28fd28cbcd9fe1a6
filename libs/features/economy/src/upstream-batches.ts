import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { nowMs } from '@sluice/contracts';
import { Database, newId, type Rows, statement } from '@sluice/database';
import { AwayLines } from './away-lines.js';
import { type Destination, type Ending, KEPT_UPSTREAM_MS, type UpstreamBatch } from './upstream-batch.js';

const TAKE_DUE = statement<{ id: string; turn: number }>(
  'take_upstream_batches',
  `UPDATE upstream_batches SET turn = turn + 1, next_at = now() + $leaseMs * interval '1 ms' WHERE id = ANY(ARRAY(
     SELECT id FROM upstream_batches WHERE next_at <= now() ORDER BY next_at LIMIT $count FOR UPDATE SKIP LOCKED
   )) RETURNING id, turn`,
);

const PUT_OFF = statement(
  'put_off_upstream_batch',
  `UPDATE upstream_batches SET next_at = CASE WHEN stage <> 'done' THEN now() + $waitMs * interval '1 ms' END WHERE id = $id AND turn = $turn`,
);

const LOCK = statement(
  'lock_upstream_batches',
  `SELECT pg_advisory_xact_lock(hashtext('upstream batches'), hashtext($name))`,
);

/** Another worker has taken the batch since. */
export class OvertakenError extends Error {}

type Changes = Partial<Omit<UpstreamBatch, 'id' | 'turn' | 'destination'>>;

/** Lines that are to become a batch of their own. One with an ending is only settled. */
export interface Part {
  jobIds: string[];
  destination: string;
  ending?: Ending;
  family?: string;
  refusals?: number;
  waitMs?: number;
}

function batchIn(row: Rows.UpstreamBatch): UpstreamBatch {
  return { ...row, destination: JSON.parse(row.destination) as Destination } as UpstreamBatch;
}

/** The stored state of upstream batches. One worker at a time has each, under a lease. */
@Injectable()
export class UpstreamBatches {
  constructor(
    private readonly database: Database,
    private readonly lines: AwayLines,
    private readonly settings: Settings,
  ) {}

  async takeDue(count: number): Promise<UpstreamBatch[]> {
    const taken = await this.database.query(TAKE_DUE, { count, leaseMs: this.settings.leaseMs });
    if (taken.length === 0) return [];
    return (await this.database.prisma.upstreamBatch.findMany({ where: { OR: taken } })).map(batchIn);
  }

  /** Renews the lease, or ends it. */
  async putOff({ id, turn }: UpstreamBatch, waitMs: number): Promise<void> {
    await this.database.query(PUT_OFF, { id, turn, waitMs });
  }

  /** Commits the changes together with whatever `alongside` does. */
  async change(batch: UpstreamBatch, changes: Changes, alongside?: () => Promise<unknown>): Promise<void> {
    const update = async (): Promise<void> => {
      const where = { id: batch.id, turn: batch.turn };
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
