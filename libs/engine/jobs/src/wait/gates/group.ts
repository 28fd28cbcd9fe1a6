import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import type { Gate } from '../../state/gate.js';
import { isGroupHaltedSql } from '../../state/groups.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';

const FIND_RESUMED = statement<{ id: string }>(
  'find_resumed_batches',
  `SELECT id FROM unnest($ids::text[]) AS gate(id) WHERE NOT ${isGroupHaltedSql('gate.id')}`,
);

/** Opens when a batch or a run is resumed. The jobs of one that is being ended stay here until they are ended too. */
@Injectable()
export class GroupGate implements Keeper {
  readonly kind = 'group';
  readonly waitsForCalls = false;

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly database: Database,
  ) {
    loop.register(this);
  }

  async tend(gates: Gate[]): Promise<void> {
    const resumed = await this.database.query(FIND_RESUMED, { ids: gates.map(({ id }) => id) });
    await this.loop.open(resumed.map(({ id }) => ({ kind: 'group', id })));
  }
}
