import { Injectable } from '@nestjs/common';
import type { Caller, Nanos } from '@sluice/contracts';
import { Database, statement, type Transaction } from '@sluice/database';
import { BACKLOG, gateColumn, gateIdSql, isAtGateSql } from '../state/gate.js';
import { groupJobIdSql } from '../state/groups.js';
import { flowOf } from '../state/job-state.js';
import { Notices } from '../state/notices.js';

/** SQL for the request of the job `j`. A line's job has none of its own, and reads its line's. */
export const REQUEST_SQL =
  'coalesce(j.request, (SELECT request FROM batch_lines WHERE batch_id = j.group_id AND number = j.place))';

/** SQL that puts a group's new jobs, which are `accepted`, in the backlog of the flow `$flow`. */
export const JOIN_BACKLOG_SQL = `INSERT INTO open_jobs (id, pool, group_id, flow, gate, run_at)
  SELECT id, pool, group_id, $flow, '${gateColumn(BACKLOG)}', date_trunc('ms', now()) FROM accepted`;

const ADD_LINE_JOBS = statement(
  'add_line_jobs',
  `WITH accepted AS (
     INSERT INTO jobs (id, pool, endpoint, model, department, user_slug, key_id, on_budget_exhausted, group_id, place, template, metadata, tags, lane, validate_output)
     SELECT ${groupJobIdSql('b.id', 'l.number')}, 'batch', b.endpoint, l.model, g.department,
       g.user_slug, g.key_id, b.on_budget_exhausted, b.id, l.number, l.template, g.metadata, coalesce(l.tags, g.tags), l.lane, nullif(b.validate_output, false)
     FROM groups g JOIN batches b USING (id) JOIN batch_lines l ON l.batch_id = b.id WHERE b.id = $groupId AND l.number BETWEEN $firstLine AND $lastLine
     RETURNING id, pool, group_id
   ) ${JOIN_BACKLOG_SQL}`,
);

const COUNT_OPEN = statement<OpenLines & { groupId: string }>(
  'count_open_lines',
  `SELECT group_id AS "groupId", count(*) FILTER (WHERE status = 'running')::int AS running,
     count(*) FILTER (WHERE status = 'queued' OR ${isAtGateSql('holds')})::int AS queued,
     min(${gateIdSql('budget')}) FILTER (WHERE ${isAtGateSql('budget')}) AS "waitingOn",
     min(need) FILTER (WHERE ${isAtGateSql('budget')}) AS "neededNanos",
     count(*) FILTER (WHERE ${isAtGateSql('budget')})::int AS waiting
   FROM open_jobs WHERE group_id = ANY($groupIds) GROUP BY group_id`,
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
    private readonly notices: Notices,
  ) {}

  add(transaction: Transaction, batch: Caller & { id: string }, firstLine: number, lastLine: number): void {
    transaction.send(ADD_LINE_JOBS, { groupId: batch.id, flow: flowOf(batch, batch.id), firstLine, lastLine });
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
}
