import { Injectable } from '@nestjs/common';
import { Drivers, type Lease, leasedTable, type Next } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { UpstreamClient } from '@sluice/upstream';
import { Settlements } from '../run/settlements.js';
import { CHANNELS } from '../state/notices.js';

/** In all, and for one department. */
const AT_ONCE = [20, 16] as const;
const DEPARTMENT_SQL = `coalesce((SELECT department FROM jobs WHERE id = t.job_id), '')`;
const LEAST_GAP_MS = 1000;
const GIVE_UP_AFTER_MS = 86_400_000;

interface LookUp {
  generationId: string;
  department: string;
}

const LOOK_UPS = leasedTable<LookUp>({
  table: 'attempts',
  key: ['job_id', 'number'],
  nextAt: 'look_up_at',
  since: 'finished_at',
  owners: [DEPARTMENT_SQL],
  columns: `generation_id AS "generationId", ${DEPARTMENT_SQL} AS department`,
  isFlushed: false,
});

/** Asks the upstream what unconfirmed calls really cost, and books the difference. */
@Injectable()
export class Corrections {
  constructor(
    private readonly drivers: Drivers,
    private readonly upstream: UpstreamClient,
    private readonly settlements: Settlements,
    private readonly log: Log,
  ) {}

  async start(): Promise<void> {
    await this.drivers.start({
      name: 'a look-up',
      table: LOOK_UPS,
      channel: CHANNELS.lookUps,
      gatherMs: 20,
      atOnce: AT_ONCE,
      retryMs: LEAST_GAP_MS,
      step: (attempt) => this.lookUp(attempt),
      limit: { ageMs: GIVE_UP_AFTER_MS, giveUp: () => Promise.resolve(null) },
    });
  }

  /** The next is after half the charge's age. */
  private async lookUp({ id, number, ageMs, generationId, department }: Lease & LookUp): Promise<Next> {
    const facts = await this.upstream
      .generation(generationId, department)
      .catch((error: unknown) => this.log.outage('The cost of a call could not be looked up', error));
    const costNanos = facts?.usage?.costNanos;
    if (!facts || costNanos === undefined) return ageMs < GIVE_UP_AFTER_MS ? Math.max(ageMs / 2, LEAST_GAP_MS) : null;
    await this.settlements.settle({ jobId: id, attempt: number, facts, costNanos, verdict: { kind: 'charged' } });
    return null;
  }
}
