import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { nowMs, type Pool } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { BACKLOG, gateColumn } from '../state/gate.js';

const READING_LIFE_MS = 100;

/**
 * Postgres is asked for the queue's length, since the queue itself counts only bundles. The look at the backlog is a
 * glance: a worker turns a newcomer away in any case while others wait, and this only saves it the trouble.
 */
const READ_POOL = statement<{ ticketed: number; isBusy: boolean }>(
  'read_pool',
  `SELECT (SELECT count(*)::int FROM open_jobs WHERE status = 'queued' AND gate IS NULL AND pool = $pool) AS ticketed, EXISTS (
     SELECT FROM (SELECT run_at FROM open_jobs WHERE gate = '${gateColumn(BACKLOG)}' AND pool = $pool ORDER BY flow, run_at LIMIT 20) first
     WHERE run_at < now() - interval '${READING_LIFE_MS} ms'
   ) AS "isBusy"`,
);

/** While a pool keeps up, new jobs go straight into its queue. Otherwise they join the backlog, to wait for their turn. */
@Injectable()
export class QueueRoom {
  private readonly readings = new Map<Pool, { room: number; isBusy: boolean; atMs: number }>();

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** Takes up to this many places, and returns how many it got. */
  async take(pool: Pool, wanted: number): Promise<number> {
    let reading = this.readings.get(pool);
    if (!reading || (reading.room < wanted && !reading.isBusy) || nowMs() - reading.atMs > READING_LIFE_MS) {
      const [{ ticketed, isBusy } = { ticketed: 0, isBusy: false }] = await this.database.query(READ_POOL, { pool });
      reading = { room: isBusy ? 0 : Math.max(0, this.settings.concurrency - ticketed), isBusy, atMs: nowMs() };
      this.readings.set(pool, reading);
    }
    const taken = Math.min(wanted, reading.room);
    reading.room -= taken;
    return taken;
  }
}
