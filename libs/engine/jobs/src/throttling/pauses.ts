import { Injectable } from '@nestjs/common';
import type { Pool } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { type Snapshot, Snapshots } from '@sluice/runtime';

const ALL_PAUSES = statement('', 'SELECT * FROM paused_pools');

/** Pools that an admin has paused. They go on accepting jobs, and start none. */
@Injectable()
export class Pauses {
  private readonly paused: Snapshot<Set<string>>;

  constructor(
    private readonly database: Database,
    snapshots: Snapshots,
  ) {
    this.paused = snapshots.of('pauses', new Set<string>(), ALL_PAUSES, async () => {
      return new Set((await database.prisma.pausedPool.findMany()).map(({ pool }) => pool));
    });
  }

  has(pool: Pool): boolean {
    return this.paused.value.has(pool);
  }

  async set(pool: Pool, paused: boolean): Promise<void> {
    const { pausedPool } = this.database.prisma;
    await (paused
      ? pausedPool.createMany({ data: { pool }, skipDuplicates: true })
      : pausedPool.deleteMany({ where: { pool } }));
    await this.paused.changed();
  }
}
