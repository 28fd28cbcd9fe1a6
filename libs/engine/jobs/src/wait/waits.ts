import { Injectable } from '@nestjs/common';
import { Standings } from '@sluice/budgets';
import { budgetId, parseBudgetId, type Pool, type Waiting } from '@sluice/contracts';
import { Database, Grouper, statement } from '@sluice/database';
import { LIVE_WORKERS_SQL } from '@sluice/runtime';
import { Outages, Pauses } from '../throttling/index.js';
import { LRUCache } from 'lru-cache';
import { gateIn } from '../state/gate.js';
import { explain, type Waiter } from './explanations.js';

const RUNNING_LIFE_MS = 500;

const LIST_SERVED_POOLS = statement<{ pool: string }>(
  'list_served_pools',
  `SELECT DISTINCT unnest(pools) AS pool FROM ${LIVE_WORKERS_SQL}`,
);

const GROUP_LINES = statement<Omit<Waiter, 'gate'> & { groupId: string; gate: string | null }>(
  'group_open_lines',
  `SELECT group_id AS "groupId", pool, status = 'running' AS "isRunning", gate, min(need) AS need, true AS "isRetry",
     min(run_at) FILTER (WHERE run_at > now()) AS "runAt",
     status = 'running' AND count(*) <= (SELECT count(*) FROM away_lines WHERE group_id = open_jobs.group_id) AS "isAway"
   FROM open_jobs WHERE group_id = ANY($ids) GROUP BY group_id, pool, status = 'running', gate, run_at > now() ORDER BY count(*) DESC`,
);

const LIST_SHORT_GROUPS = statement<{ id: string }>(
  'list_groups_short_of_money',
  `SELECT id FROM unnest($ids::text[]) AS g(id)
   WHERE EXISTS (SELECT FROM open_jobs WHERE group_id = g.id AND status = 'waiting_for_budget' OFFSET 0) ORDER BY id DESC`,
);

/** Finds out what unfinished work waits for. */
@Injectable()
export class Waits {
  /** Every answer to POST /v1/jobs needs this, so those that ask together share a query. */
  private readonly servedPools = new Grouper<null, { pool: string }[]>(async (askers) => {
    const pools = await this.database.query(LIST_SERVED_POOLS);
    return askers.map(() => pools);
  });

  /** Finding out costs a look at thousands of lines, and a progress bar asks several times a second. */
  private readonly runningGroups = new LRUCache<string, Waiting>({ max: 1000, ttl: RUNNING_LIFE_MS });

  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly outages: Outages,
    private readonly pauses: Pauses,
  ) {}

  async of<Key>(waiters: Map<Key, Waiter>): Promise<Map<Key, Waiting>> {
    if (waiters.size === 0) return new Map();
    const awaited = [...waiters.values()].flatMap(({ gate }) =>
      gate?.kind === 'holds' || gate?.kind === 'budget' || gate?.kind === 'detached'
        ? (parseBudgetId(gate.id) ?? [])
        : [],
    );
    const [served, standings] = await Promise.all([
      this.servedPools.submit(null),
      awaited.length > 0 ? this.standings.hardOf(this.database, awaited) : [],
    ]);
    const budgets = new Map(standings.map((standing) => [budgetId(standing), standing]));
    const explained = (waiter: Waiter): Waiting =>
      explain(waiter, {
        isPaused: this.pauses.has(waiter.pool),
        hasWorker: served.some(({ pool }) => pool === waiter.pool),
        budget: budgets.get(waiter.gate?.id ?? ''),
        outage: this.outages.get(waiter.gate?.id ?? ''),
      });
    return new Map(Array.from(waiters, ([key, waiter]) => [key, explained(waiter)]));
  }

  /** Those of the groups in which any job waits for money, newest first. */
  async groupsShortOfMoney(ids: string[]): Promise<string[]> {
    return (await this.database.query(LIST_SHORT_GROUPS, { ids })).map(({ id }) => id);
  }

  /** `ofGroups`, but that a group is running may be out of date by a moment. */
  async ofGroupsLately(ids: string[], pool: Pool): Promise<Map<string, Waiting>> {
    if (this.pauses.has(pool)) this.runningGroups.clear();
    const known = ids.flatMap((id) => {
      const wait = this.runningGroups.get(id);
      return wait ? [[id, wait] as const] : [];
    });
    const found = await this.ofGroups(
      ids.filter((id) => !known.some(([other]) => other === id)),
      pool,
    );
    for (const [id, wait] of found) if (wait.reason === 'running') this.runningGroups.set(id, wait);
    return new Map([...known, ...found]);
  }

  /** A group waits for what holds up the most of its jobs. With none held up beyond the backlog, it is running if any job is. */
  async ofGroups(ids: string[], pool: Pool): Promise<Map<string, Waiting>> {
    const rows = ids.length === 0 ? [] : await this.database.query(GROUP_LINES, { ids });
    const byBatch = Map.groupBy(
      rows.map((row) => ({ ...row, gate: gateIn(row.gate) })),
      ({ groupId }) => groupId,
    );
    const unfed: Waiter = { pool, isRunning: false, gate: null, need: null, runAt: null, isRetry: false };
    const speakerOf = (groups: Waiter[] = []): Waiter =>
      groups.find(({ gate }) => gate && gate.kind !== 'backlog' && gate.kind !== 'group') ??
      (this.pauses.has(pool)
        ? unfed
        : (groups.find(({ isRunning }) => isRunning) ?? groups.find(({ runAt }) => runAt) ?? unfed));
    return this.of(new Map(ids.map((id) => [id, speakerOf(byBatch.get(id))])));
  }
}
