import { Injectable } from '@nestjs/common';
import { budgetExceeded, type Standing, Standings } from '@sluice/budgets';
import {
  type BatchListQuery,
  type BatchStatus,
  type BatchView,
  budgetId,
  couldBeId,
  formatUsd,
  inPortions,
  type LineFault,
  type List,
  type Nanos,
  notFound,
  nowMs,
  parseBudgetId,
  type Reach,
  toList,
  unixSeconds,
  type Waiting,
} from '@sluice/contracts';
import { Database, type Rows, rowsOf } from '@sluice/database';
import {
  AWAY,
  type AwayCounts,
  DepartmentBounds,
  groupPaused,
  LineJobs,
  type OpenLines,
  waiting,
  Waits,
} from '@sluice/jobs';
import { type BatchRow, batchRow } from './batch-row.js';
import { firstIdOf, overallOf } from './batch-tries.js';
import { type Risk, riskView } from './deadlines/outlook.js';

@Injectable()
export class BatchQueries {
  constructor(
    private readonly database: Database,
    private readonly lineJobs: LineJobs,
    private readonly standings: Standings,
    private readonly waits: Waits,
    private readonly bounds: DepartmentBounds,
  ) {}

  async row(id: string, reach: Reach): Promise<BatchRow> {
    const [row] = couldBeId(id) ? await this.rows({ where: { id, ...rowsOf(reach) } }) : [];
    if (!row) throw notFound('batch', id);
    return row;
  }

  /** For an id that Sluice has stored, and no caller has chosen. */
  async storedRow(id: string): Promise<BatchRow> {
    const [row] = await this.rows({ where: { id } });
    if (!row) throw notFound('batch', id);
    return row;
  }

  /** The group is read first, so a batch that shows as finished has its results. */
  async rows({ where, orderBy, take }: Rows.Prisma.GroupFindManyArgs): Promise<BatchRow[]> {
    const found = await this.database.prisma.group.findMany({
      where: { ...where, kind: 'batch' },
      orderBy,
      take,
      include: { batch: true },
    });
    return found.flatMap(({ batch, ...group }) => (batch ? batchRow(group, batch) : []));
  }

  /** These batches with all their retries and earlier tries, the oldest first. The owner is the same throughout. */
  async triesOf(rows: BatchRow[]): Promise<BatchRow[]> {
    const ids = rows.filter(({ firstId, finishedAt }) => firstId ?? finishedAt).map(firstIdOf);
    const where = { OR: [{ id: { in: ids } }, { firstId: { in: ids } }], id: { notIn: rows.map(({ id }) => id) } };
    const others = ids.length === 0 ? [] : await this.database.prisma.batch.findMany({ where, select: { id: true } });
    const more = others.length === 0 ? [] : await this.rows({ where: { id: { in: others.map(({ id }) => id) } } });
    return [...rows, ...more].sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  async get(id: string, reach: Reach): Promise<BatchView> {
    return this.view(await this.row(id, reach));
  }

  async view(row: BatchRow): Promise<BatchView> {
    return (await this.viewMaker([row]))(row);
  }

  /** Newest first. */
  list(query: BatchListQuery, reach: Reach): Promise<List<BatchView>> {
    return inPortions(query, { portion: 20 }, (part) => this.listPortion(part, reach));
  }

  private async listPortion({ after, limit, latest }: BatchListQuery, reach: Reach): Promise<List<BatchView>> {
    const rows = await this.rows({
      where: { ...rowsOf(reach), id: { lt: after }, batch: latest === 'true' ? { isRetried: false } : undefined },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(rows.map(await this.viewMaker(rows)), limit);
  }

  private async viewMaker(rows: BatchRow[]): Promise<(row: BatchRow) => BatchView> {
    const ids = rows.map(({ id }) => id);
    const tries = await this.triesOf(rows);
    const triesByFirst = Map.groupBy(tries, firstIdOf);
    const away = await this.lineJobs.countAway(
      rows.filter(({ hasEconomyLines, finishedAt }) => hasEconomyLines && !finishedAt).map(({ id }) => id),
    );
    const isAllAway = ({ id, jobCount, completedLines, failedLines, isHurried }: BatchRow): boolean => {
      const counts = isHurried ? undefined : away.get(id);
      return counts !== undefined && counts.gathering + counts.away >= jobCount - completedLines - failedLines;
    };
    const inProgress = rows.filter((row) => row.status === 'in_progress' && !isAllAway(row)).map(({ id }) => id);
    const ofLines = await this.waits.ofGroupsLately(inProgress, 'batch');
    const open = await this.lineJobs.countOpen(inProgress.filter((id) => ofLines.get(id)?.reason !== 'running'));
    for (const row of rows) if (isAllAway(row)) ofLines.set(row.id, AWAY);
    const awaited = [...open.values()].flatMap(({ waitingOn }) => parseBudgetId(waitingOn ?? '') ?? []);
    const [costs, standings] = await Promise.all([
      this.standings.spentByGroups(
        this.database,
        tries.map(({ id }) => id),
      ),
      this.standings.hardOf(this.database, [
        ...awaited,
        ...ids.map((subject) => ({ scope: 'batch' as const, subject })),
      ]),
    ]);
    const budgets = new Map(standings.map((standing) => [budgetId(standing), standing]));
    return (row) =>
      batchView(
        row,
        costs.get(row.id) ?? 0n,
        overallOf(triesByFirst.get(firstIdOf(row)) ?? [row], (id) => costs.get(id) ?? 0n),
        budgets.get(`batch/${row.id}/total`)?.limitNanos,
        budgetWaitOf(open.get(row.id), budgets),
        waitingOf(row, ofLines.get(row.id) ?? this.waitForRoom(row)),
        away.get(row.id),
      );
  }

  private waitForRoom({ outcome, totalLines, jobCount, department, userSlug }: BatchRow): Waiting | undefined {
    const hasMore = outcome === null && (totalLines === 0 || jobCount < totalLines);
    return hasMore ? this.bounds.waitOf({ department, user: userSlug }) : undefined;
  }
}

function waitingOf({ status, paused, finishedAt }: BatchRow, ofLines: Waiting | undefined): Waiting | null {
  if (finishedAt) return null;
  if (paused) return groupPaused('batch');
  if (status === 'validating') return ofLines ?? waiting('validating', 'Its file is being checked.');
  return ofLines ?? waiting('finalizing', 'Its last calls are ending, and its results are being written.');
}

/** This is set only once nothing of the batch can move, so its counts and cost are then at rest. */
function budgetWaitOf(open: OpenLines | undefined, budgets: Map<string, Standing>): BatchView['waiting_for_budget'] {
  if (open && open.running + open.queued > 0) return null;
  const budget = budgets.get(open?.waitingOn ?? '');
  const neededNanos = open?.neededNanos ?? 0n;
  // Its lines may not have heard yet that the limit was raised.
  if (!budget || (budget.limitNanos > 0n && budget.spentNanos + neededNanos <= budget.limitNanos)) return null;
  return { budget: budgetId(budget), message: budgetExceeded(budget, neededNanos).message };
}

function estimatedFinish({
  status,
  paused,
  paceSince,
  paceLines,
  completedLines,
  failedLines,
  totalLines,
}: BatchRow): Date | null {
  const ended = completedLines + failedLines;
  if (status !== 'in_progress' || paused || !paceSince || ended <= paceLines) return null;
  return new Date(nowMs() + ((nowMs() - paceSince.getTime()) * (totalLines - ended)) / (ended - paceLines));
}

export function newBatchView(row: BatchRow, capNanos: Nanos | undefined): BatchView {
  return batchView(
    row,
    0n,
    overallOf([row], () => 0n),
    capNanos,
    null,
    waitingOf(row, undefined),
  );
}

function batchView(
  row: BatchRow,
  costNanos: Nanos,
  overall: BatchView['overall'],
  capNanos: Nanos | undefined,
  budgetWait: BatchView['waiting_for_budget'],
  wait: Waiting | null,
  { gathering, away }: AwayCounts = { gathering: 0, away: 0 },
): BatchView {
  const time = (at: Date | null): number | null => at && unixSeconds(at);
  const endedAs = (status: BatchStatus): number | null => (row.status === status ? time(row.finishedAt) : null);
  return {
    id: row.id,
    object: 'batch',
    endpoint: row.endpoint,
    model: row.model,
    status: row.status,
    errors: row.errors === null ? null : { object: 'list', data: JSON.parse(row.errors) as LineFault[] },
    input_file_id: row.inputFileId,
    filename: row.filename,
    is_spreadsheet: row.sheet !== null,
    output_file_id: row.outputFileId,
    error_file_id: row.errorFileId,
    completion_window: row.completionWindow,
    metadata: row.metadata === null ? null : (JSON.parse(row.metadata) as Record<string, string>),
    created_at: unixSeconds(row.createdAt),
    in_progress_at: time(row.inProgressAt),
    expires_at: unixSeconds(row.expiresAt),
    finalizing_at: row.outcome === 'cancelled' ? null : time(row.endingAt),
    completed_at: endedAs('completed'),
    failed_at: endedAs('failed'),
    expired_at: endedAs('expired'),
    cancelling_at: row.outcome === 'cancelled' ? time(row.endingAt) : null,
    cancelled_at: endedAs('cancelled'),
    request_counts: { total: row.totalLines, completed: row.completedLines, failed: row.failedLines },
    usage: {
      input_tokens: Number(row.inputTokens),
      output_tokens: Number(row.outputTokens),
      total_tokens: Number(row.inputTokens + row.outputTokens),
      input_tokens_details: { cached_tokens: Number(row.cachedTokens) },
      output_tokens_details: { reasoning_tokens: Number(row.reasoningTokens) },
    },
    department: row.department,
    user: row.userSlug,
    cost_usd: formatUsd(costNanos),
    validate_output: row.validateOutput,
    reuse: row.reuse,
    reused: row.reusedLines,
    finish_by: time(row.finishBy),
    at_risk: row.risk === null || row.outcome !== null ? null : riskView(row.risk as Risk),
    lane: row.hasEconomyLines || row.lane === 'economy' ? 'economy' : 'direct',
    lane_counts: {
      gathering,
      away,
      economy: row.discountedLines,
      direct: row.completedLines - row.discountedLines - row.reusedLines,
    },
    saved_usd: formatUsd(row.savedNanos),
    max_cost_usd: capNanos === undefined ? null : formatUsd(capNanos + row.earlierNanos),
    estimate:
      row.likelyNanos === null
        ? null
        : { likely_usd: formatUsd(row.likelyNanos), worst_case_usd: formatUsd(row.worstNanos ?? 0n) },
    estimated_finish_at: budgetWait ? null : time(estimatedFinish(row)),
    paused: row.paused,
    waiting: wait,
    waiting_for_budget: budgetWait,
    retry_of: row.retryOf,
    overall,
  };
}
