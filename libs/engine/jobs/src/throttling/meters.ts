import { Injectable } from '@nestjs/common';
import type { Caller, Limits } from '@sluice/contracts';
import { Database, RowSet, statement, type Transaction } from '@sluice/database';
import { type Snapshot, Snapshots } from '@sluice/runtime';
import { baseModel, CALL_SUBJECTS_SQL, CALLS_IN_FLIGHT_SQL, type CallTarget } from './call-target.js';
import { Meter, type MeterState } from './meter.js';

interface KnownMeter {
  id: string;
  /** An admin has set it. Otherwise it is only a learned pace. */
  isSet: boolean;
  countsTokens: boolean | null;
}

const LIST_METERS = statement<KnownMeter>(
  'list_meters',
  `SELECT id, limits IS NOT NULL AS "isSet", limits LIKE '%tokens_per_minute%' AS "countsTokens" FROM rate_limits`,
);

const LOCK = statement<{ id: string; limits: string | null; state: string; waiting: boolean }>(
  'lock_meters',
  'SELECT id, limits, state, waiting FROM rate_limits WHERE id = ANY($distinct) ORDER BY id FOR UPDATE',
);

/** Calls in flight are counted from their holds, so a crash cannot leak a place. */
const READ_LOAD = statement<{ nowMs: number; running: Record<string, number> | null }>(
  'read_meter_load',
  `WITH capped AS (SELECT array_agg(id) AS ids FROM rate_limits WHERE id = ANY($distinct) AND limits LIKE '%max_concurrent%')
   SELECT (extract(epoch FROM clock_timestamp()) * 1000)::float8 AS "nowMs", CASE WHEN ids IS NOT NULL THEN (
     SELECT json_object_agg(id, count) FROM (
       SELECT id, count(*) FROM ${CALLS_IN_FLIGHT_SQL}
       CROSS JOIN unnest(${CALL_SUBJECTS_SQL}) AS id
       WHERE id = ANY(ids) GROUP BY id
     ) counts
   ) END AS running FROM capped`,
);

const METERS = new RowSet<Meter>({
  id: ['text', 'id'],
  state: ['text', ({ state }) => JSON.stringify(state)],
  waiting: ['boolean', 'waiting'],
});

const WRITE = statement(
  'write_meters',
  `UPDATE rate_limits r SET state = m.state, waiting = m.waiting
   FROM ${METERS.as('m')} WHERE r.id = m.id`,
);

const REMOVE = statement('remove_meters', 'DELETE FROM rate_limits WHERE id = ANY($idle)');

/** The fleet's rate limits. They are rows in Postgres, taken in the transaction that claims a job. */
@Injectable()
export class Meters {
  private readonly known: Snapshot<Map<string, KnownMeter>>;

  constructor(database: Database, snapshots: Snapshots) {
    this.known = snapshots.of('rate limits', new Map<string, KnownMeter>(), LIST_METERS, async () => {
      return new Map((await database.query(LIST_METERS)).map((meter) => [meter.id, meter]));
    });
  }

  changed(): Promise<void> {
    return this.known.changed();
  }

  has(id: string): boolean {
    return this.known.value.has(id);
  }

  /** The limits that a call is under. With none, claiming it costs no statement. */
  idsFor({ department, user, keyId }: Caller, target: CallTarget): string[] {
    if (this.known.value.size === 0) return [];
    const models = new Set([`model/${target.model}`, `model/${baseModel(target.model)}`]);
    const set = [`key/${keyId}`, `user/${user}`, `department/${department}`, ...models, `upstream/${target.upstream}`];
    const pace = this.paceIdOf(target);
    return [...set.filter((id) => this.known.value.get(id)?.isSet), ...(this.has(pace) ? [pace] : [])];
  }

  /** An admin's limit on a model binds every account, so one account's pace is never kept in the same row. */
  paceIdOf({ access }: CallTarget): string {
    return this.known.value.get(access)?.isSet ? `${access};learned` : access;
  }

  countsTokens(id: string): boolean {
    return this.known.value.get(id)?.countsTokens ?? false;
  }

  async lock(transaction: Transaction, ids: string[]): Promise<Map<string, Meter>> {
    if (ids.length === 0) return new Map();
    const distinct = [...new Set(ids)];
    const [rows, [load]] = await Promise.all([
      transaction.query(LOCK, { distinct }),
      transaction.query(READ_LOAD, { distinct }),
    ]);
    return new Map(
      rows.map(({ id, limits, state, waiting }) => {
        const stored = JSON.parse(state) as Partial<MeterState>;
        return [
          id,
          new Meter(
            id,
            JSON.parse(limits ?? 'null') as Limits | null,
            stored,
            waiting,
            load?.running?.[id] ?? 0,
            load?.nowMs ?? 0,
          ),
        ];
      }),
    );
  }

  write(transaction: Transaction, meters: Map<string, Meter>): void {
    if (meters.size === 0) return;
    transaction.send(WRITE, METERS.values([...meters.values()]));
    const idle = [...meters.values()].filter((meter) => meter.isIdle).map(({ id }) => id);
    if (idle.length > 0) transaction.send(REMOVE, { idle });
  }
}
