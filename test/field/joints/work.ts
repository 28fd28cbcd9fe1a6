import { expect } from '@jest/globals';
import { groupJobId } from '@sluice/jobs';
import { randomUUID } from 'node:crypto';
import type { Caller } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import type { Stack } from '../../support/stack.js';
import type { Kind } from './kinds.js';

/** One request of some kind, sent by a user of its own, and seen as an admin sees it. */
export class Work {
  readonly marker = `Marker${randomUUID()}`;
  answer: ReturnType<Kind['send']>;
  id: string;

  constructor(
    readonly stack: Stack,
    readonly kind: Kind,
    readonly lane: string,
    public caller: Caller,
  ) {}

  get path() {
    return `/${this.kind.listed}/${this.id}`;
  }

  get table() {
    return this.kind.listed === 'jobs' ? 'all_jobs' : 'groups';
  }

  /** The simulator's batches that were given its line. */
  get upstreamBatches() {
    const jobId = this.id && this.kind.listed !== 'jobs' ? groupJobId(this.id, 1) : this.id;
    return this.stack.simulator.batches.all.filter(({ customIds }) =>
      customIds.some((id) => id.startsWith(`${jobId}-`)),
    );
  }

  /** Gives the code of its refusal, if it is not accepted. */
  async send() {
    this.answer = this.kind.send(this.caller, this.marker, this.lane);
    let refusal;
    void this.answer.then(({ status, body }) => {
      if (status >= 300) refusal = body.error.code ?? body.error.sluice_code ?? String(status);
    });
    if (!this.kind.isAwaited) await this.answer;
    await eventually(async () => {
      const column = this.kind.listed === 'jobs' ? 'AND run_at <= now() AND finished_at IS NULL' : '';
      const sql = `SELECT id FROM ${this.table} WHERE user_slug = $1 ${column}`;
      this.id = (await this.stack.sql(sql, [this.caller.user]))[0]?.id;
      expect(this.id ?? refusal).toBeDefined();
    });
    return this.id ? undefined : refusal;
  }

  /** Waits until a row of this table is its user's. */
  has(table: string, condition = 'true') {
    return eventually(async () =>
      expect(
        await this.stack.sql(`SELECT FROM ${table} WHERE user_slug = $1 AND ${condition}`, [this.caller.user]),
      ).not.toEqual([]),
    );
  }

  /** `succeeded`, `cancelled`, `expired`, or the code of its failure. */
  outcome() {
    return eventually(async () => {
      const source =
        this.kind.listed === 'jobs'
          ? this.table
          : `(SELECT *, outcome AS status FROM groups) g JOIN ${this.kind.listed} USING (id)`;
      const [row] = await this.stack.sql(`SELECT * FROM ${source} WHERE id = $1`, [this.id]);
      expect(row.finished_at).not.toBeNull();
      const [line] = await this.stack.sql('SELECT status, error FROM all_jobs WHERE group_id = $1', [this.id]);
      const { status, error } = row.status === 'completed' ? line : row;
      if (row.errors) return JSON.parse(row.errors)[0].code;
      return status === 'failed' ? JSON.parse(error).code : status;
    }, 40_000);
  }

  /** How many of its calls were charged, once nothing is held for it. */
  charges() {
    return eventually(async () => {
      const { user } = this.caller;
      expect(await this.stack.sql('SELECT FROM open_attempts WHERE user_slug = $1', [user])).toEqual([]);
      const sql = 'SELECT FROM ledger WHERE user_slug = $1 GROUP BY job_id, attempt HAVING sum(amount_nanos) > 0';
      return (await this.stack.sql(sql, [user])).length;
    });
  }
}
