import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { UpstreamClient } from '@sluice/upstream';
import type { AttemptId } from '../state/attempt-rows.js';
import { type Settlement, Settlements } from '../run/settlements.js';

const LOOK_EVERY_MS = 500;
const LOOK_UPS_AT_ONCE = 20;

interface LookUp extends AttemptId {
  generationId: string;
  department: string;
}

/** Taking a look-up books the next one: after half the charge's age, and never once it is a day old. */
const TAKE_LOOK_UPS = statement<LookUp>(
  'take_look_ups',
  `UPDATE attempts a SET look_up_at = CASE WHEN now() < a.finished_at + interval '1 day'
     THEN now() + greatest((now() - a.finished_at) / 2, interval '1 s') END
   FROM (
     SELECT job_id, number FROM attempts WHERE look_up_at <= now()
     ORDER BY look_up_at LIMIT ${LOOK_UPS_AT_ONCE} FOR UPDATE SKIP LOCKED
   ) due
   WHERE a.job_id = due.job_id AND a.number = due.number
   RETURNING a.job_id AS "jobId", a.number AS attempt, a.generation_id AS "generationId",
     coalesce((SELECT department FROM jobs WHERE id = a.job_id), '') AS department`,
);

/** Asks the upstream what unconfirmed calls really cost, and books the difference. */
@Injectable()
export class Corrections implements OnModuleDestroy {
  private readonly routine: Routine;

  constructor(
    private readonly database: Database,
    private readonly upstream: UpstreamClient,
    private readonly settlements: Settlements,
    private readonly log: Log,
  ) {
    this.routine = new Routine('Correcting charges', log, () => this.correct());
  }

  start(): void {
    this.routine.every(LOOK_EVERY_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async correct(): Promise<void> {
    const due = await this.database.query(TAKE_LOOK_UPS);
    const known = (await Promise.all(due.map((attempt) => this.lookUp(attempt)))).flat();
    if (known.length > 0) await this.settlements.settleAll(known);
    if (due.length === LOOK_UPS_AT_ONCE) this.routine.trigger();
  }

  private async lookUp({ generationId, department, ...id }: LookUp): Promise<Settlement[]> {
    try {
      const facts = await this.upstream.generation(generationId, department);
      const costNanos = facts?.usage?.costNanos;
      return facts && costNanos !== undefined ? [{ ...id, facts, costNanos }] : [];
    } catch (error) {
      this.log.outage('The cost of a call could not be looked up', error);
      return [];
    }
  }
}
