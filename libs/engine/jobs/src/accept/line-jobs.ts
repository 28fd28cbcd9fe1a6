import { Injectable } from '@nestjs/common';
import { type Fault, isFinal, type Nanos, type Payer } from '@sluice/contracts';
import { Database, statement, type Transaction } from '@sluice/database';
import { BACKLOG, gateColumn, gateIdSql, isAtGateSql } from '../state/gate.js';
import { flowOf } from '../state/job-state.js';
import { Notices } from '../state/notices.js';
import { Transitions } from '../state/transitions.js';

const PAGE_JOBS = 1000;

/** It follows from the line, so feeding a line twice is impossible. */
export function groupJobId(groupId: string, number: number): string {
  return `${groupId.replace('batch_', 'line_')}_${String(number).padStart(6, '0')}`;
}

/** The same, in SQL. */
export function groupJobIdSql(groupId: string, number: string): string {
  return `'line_' || substr(${groupId}, 7) || '_' || lpad(${number}::text, 6, '0')`;
}

/** SQL for the request of the job `j`. A line's job has none of its own, and reads its line's. */
export const REQUEST_SQL =
  'coalesce(j.request, (SELECT request FROM batch_lines WHERE batch_id = j.group_id AND number = j.place))';

const ADD_LINE_JOBS = statement(
  'add_line_jobs',
  `INSERT INTO jobs (id, status, pool, gate, flow, endpoint, model, department, user_slug, key_id, on_budget_exhausted,
     group_id, place, template, metadata, tags, lane, run_at)
   SELECT ${groupJobIdSql('b.id', 'l.number')}, 'queued', 'batch', '${gateColumn(BACKLOG)}', $flow, b.endpoint, l.model, b.department,
     b.user_slug, b.key_id, b.on_budget_exhausted, b.id, l.number, l.template, b.metadata, coalesce(l.tags, b.tags), l.lane, date_trunc('ms', now())
   FROM batches b JOIN batch_lines l ON l.batch_id = b.id WHERE b.id = $groupId AND l.number BETWEEN $firstLine AND $lastLine`,
);

const FIND_IDLE = statement<{ id: string }>(
  'find_idle_lines',
  `SELECT id FROM jobs WHERE group_id = $groupId AND finished_at IS NULL AND status <> 'running' LIMIT ${PAGE_JOBS}`,
);

const COUNT_OPEN = statement<OpenLines & { groupId: string }>(
  'count_open_lines',
  `SELECT group_id AS "groupId", count(*) FILTER (WHERE status = 'running')::int AS running,
     count(*) FILTER (WHERE status = 'queued' OR ${isAtGateSql('holds')})::int AS queued,
     min(${gateIdSql('budget')}) FILTER (WHERE ${isAtGateSql('budget')}) AS "waitingOn",
     min(need) FILTER (WHERE ${isAtGateSql('budget')}) AS "neededNanos",
     count(*) FILTER (WHERE ${isAtGateSql('budget')})::int AS waiting
   FROM jobs WHERE group_id = ANY($groupIds) AND finished_at IS NULL GROUP BY group_id`,
);

const COUNT_AWAY = statement<AwayCounts & { groupId: string }>(
  'count_away_lines',
  `SELECT group_id AS "groupId", count(*) FILTER (WHERE upstream_batch_id = '')::int AS gathering,
     count(*) FILTER (WHERE upstream_batch_id <> '')::int AS away
   FROM away_lines WHERE group_id = ANY($groupIds) GROUP BY group_id`,
);

export interface AwayCounts {
  gathering: number;
  away: number;
}

/** Of a batch's lines that are jobs and have not ended. */
export interface OpenLines {
  running: number;
  queued: number;
  /** Those that a budget has no room for; one such budget; and the least that any of them needs. */
  waiting: number;
  waitingOn: string | null;
  neededNanos: Nanos | null;
}

/** The jobs that batches' lines become. */
@Injectable()
export class LineJobs {
  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly notices: Notices,
  ) {}

  add(transaction: Transaction, batch: Payer, firstLine: number, lastLine: number): void {
    transaction.send(ADD_LINE_JOBS, { groupId: batch.groupId, flow: flowOf(batch), firstLine, lastLine });
    transaction.afterCommit(() => this.notices.backlogGrew(['batch']));
  }

  async countOpen(groupIds: string[]): Promise<Map<string, OpenLines>> {
    const rows = groupIds.length === 0 ? [] : await this.database.query(COUNT_OPEN, { groupIds });
    return new Map(rows.map((row) => [row.groupId, row]));
  }

  /** Of these batches' lines, those in the hands of the upstream's batch service. Unlike `countOpen`, it reads no job. */
  async countAway(groupIds: string[]): Promise<Map<string, AwayCounts>> {
    const rows = groupIds.length === 0 ? [] : await this.database.query(COUNT_AWAY, { groupIds });
    return new Map(rows.map(({ groupId, ...counts }) => [groupId, counts]));
  }

  /** Ends a page of the lines that are not running. Those that are have been paid for, and may finish. */
  async endIdle(groupId: string, to: 'cancelled' | 'expired', fault: Fault): Promise<void> {
    const ids = (await this.database.query(FIND_IDLE, { groupId })).map(({ id }) => id);
    if (ids.length === 0) return;
    await this.transitions.change(ids, (jobs) => {
      for (const job of jobs.all) if (job.status !== 'running' && !isFinal(job.status)) jobs.move(job, { to, fault });
    });
  }
}
