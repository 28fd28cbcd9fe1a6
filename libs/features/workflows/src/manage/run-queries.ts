import { Injectable } from '@nestjs/common';
import { Standings } from '@sluice/budgets';
import {
  couldBeId,
  formatUsd,
  inPortions,
  type List,
  type Nanos,
  notFound,
  parseTags,
  PART,
  type Pool,
  quote,
  type Reach,
  type RunError,
  type RunListQuery,
  type RunSummary,
  type StepSummary,
  toList,
  type Waiting,
  type WorkflowDefinition,
} from '@sluice/contracts';
import { Database, type Rows, rowsOf } from '@sluice/database';
import { DepartmentBounds, groupPaused, waiting, Waits } from '@sluice/jobs';
import { LARGE_READ_BYTES, LargeReads, type Owner } from '@sluice/runtime';
import { DEFINITION } from '../expressions/questions.js';
import { serviceWaitsOf } from '../services/service-waits.js';
import { hasStatus, type RunRow, runRow } from '../state/run-row.js';
import { readSmallValues, readValues } from '../state/run-values.js';
import { openOf, statesIn, stepView } from '../state/step-states.js';

const PORTION = 20;

/** Reads runs. Another's is not found, so that its existence stays unknown too. */
@Injectable()
export class RunQueries {
  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly waits: Waits,
    private readonly bounds: DepartmentBounds,
    private readonly largeReads: LargeReads,
  ) {}

  async row(id: string, reach: Reach): Promise<RunRow> {
    const row = await this.find(id, reach);
    if (!row) throw notFound('run', id);
    return row;
  }

  async find(id: string, reach: Reach): Promise<RunRow | undefined> {
    return couldBeId(id) ? (await this.rows({ id, ...rowsOf(reach) }, 1))[0] : undefined;
  }

  /** Whosever it is. `Reviews` decides what of it may be shown. */
  async findForReview(id: string): Promise<RunRow | undefined> {
    return couldBeId(id) ? (await this.rows({ id }, 1))[0] : undefined;
  }

  async get(id: string, reach: Reach): Promise<RunSummary> {
    const row = await this.row(id, reach);
    return (await this.viewMaker([row]))(row);
  }

  /** Newest first. */
  list(query: RunListQuery, reach: Reach): Promise<List<RunSummary>> {
    return query.status === 'waiting_for_budget'
      ? this.listWaitingForBudget(query, reach)
      : inPortions(query, { portion: PORTION }, (part) => this.listPortion(part, reach));
  }

  /** This status is not stored. It follows from what holds up the most of a run's jobs. */
  private async listWaitingForBudget(query: RunListQuery, reach: Reach): Promise<List<RunSummary>> {
    const candidates = await this.database.prisma.group.findMany({
      where: { AND: [rowsOf(reach), hasStatus('running')], kind: 'run', id: { lt: query.after } },
      select: { id: true },
    });
    const ids = await this.waits.groupsShortOfMoney(candidates.map(({ id }) => id));
    return inPortions(query, { portion: PORTION }, async ({ limit }) => {
      const found: RunSummary[] = [];
      while (found.length < limit && ids.length > 0) {
        const rows = await this.rows({ id: { in: ids.splice(0, limit - found.length) } }, limit);
        found.push(...rows.map(await this.viewMaker(rows)).filter(({ status }) => status === query.status));
      }
      return { ...toList(found), has_more: ids.length > 0 };
    });
  }

  private async listPortion({ after, limit, status }: RunListQuery, reach: Reach): Promise<List<RunSummary>> {
    const rows = await this.rows(
      { AND: [rowsOf(reach), status ? hasStatus(status) : {}], id: { lt: after } },
      limit + 1,
    );
    return toList(rows.map(await this.viewMaker(rows)), limit);
  }

  /** As JSON text. */
  async valueOf(run: Owner & { id: string }, name: string): Promise<string> {
    return (await this.valuesOf(run, [name])).get(name) ?? 'null';
  }

  async valuesOf(run: Owner & { id: string }, names: string[]): Promise<Map<string, string>> {
    const small = await readSmallValues(this.database, run.id, names, LARGE_READ_BYTES);
    return small ?? this.largeReads.inTurn(run, () => readValues(this.database, run.id, names));
  }

  /** Null once it has been erased. */
  async definitionOf(run: Owner & { id: string }): Promise<WorkflowDefinition | null> {
    return JSON.parse(await this.valueOf(run, DEFINITION)) as WorkflowDefinition | null;
  }

  /** Newest first. A group is read before its run, so one that shows as finished has its last steps. */
  private async rows(where: Rows.Prisma.GroupWhereInput, take: number): Promise<RunRow[]> {
    const found = await this.database.prisma.group.findMany({
      where: { ...where, kind: 'run' },
      orderBy: { id: 'desc' },
      take,
      include: { run: true },
    });
    return found.flatMap(({ run, ...group }) => (run ? runRow(group, run) : []));
  }

  private async viewMaker(rows: RunRow[]): Promise<(row: RunRow) => RunSummary> {
    const ids = rows.map(({ id }) => id);
    const calling = Map.groupBy(
      rows.filter(({ status, openJobs }) => status === 'running' && openJobs > 0),
      ({ pool }) => pool as Pool,
    );
    const sending = rows.filter(({ status, steps }) => status === 'running' && openOf(statesIn(steps), 'requests') > 0);
    // What a job waits for comes later, and so counts for more.
    const [costs, caps, ...ofJobs] = await Promise.all([
      this.standings.spentByGroups(this.database, ids),
      this.standings.hardOf(
        this.database,
        ids.map((subject) => ({ scope: 'batch' as const, subject })),
      ),
      serviceWaitsOf(
        this.database,
        sending.map(({ id }) => id),
      ),
      ...Array.from(calling, ([pool, own]) =>
        this.waits.ofGroups(
          own.map(({ id }) => id),
          pool,
        ),
      ),
    ]);
    const waits = new Map(ofJobs.flatMap((found) => [...found]));
    return (row) =>
      runView(
        row,
        costs.get(row.id) ?? 0n,
        caps.find(({ subject }) => subject === row.id)?.limitNanos,
        waits.get(row.id) ??
          (row.finishedAt ? undefined : this.bounds.waitOf({ department: row.department, user: row.userSlug })),
      );
  }
}

function waitingOf(row: RunRow, steps: [string, StepSummary][], ofJobs: Waiting | undefined): Waiting | null {
  const { finishedAt, outcome, status } = row;
  if (finishedAt) return null;
  if (outcome) return waiting('finalizing', 'Its last calls are ending.');
  if (status === 'paused') return groupPaused('run');
  const asking = steps.flatMap(([name, step]) => (step.status === 'waiting_for_input' ? quote(name) : []));
  const states = statesIn(row.steps);
  const hasDueAgents = states.values().some(({ agents = {} }) => Object.values(agents).some(({ isDue }) => isDue));
  const beside = hasDueAgents ? ' Other agents wait for room, which a higher cap can give.' : '';
  if (status === 'waiting_for_input')
    return waiting('input', `It is waiting for input at ${asking.join(' and ')}.${beside}`);
  return ofJobs ?? waiting('turn', 'It is waiting for a worker to take its next step.');
}

export function runView(
  row: RunRow,
  costNanos: Nanos,
  capNanos: Nanos | undefined,
  ofJobs: Waiting | undefined,
): RunSummary {
  const steps = Array.from(statesIn(row.steps), ([name, state]): [string, StepSummary] => [name, stepView(state)]);
  const wait = waitingOf(row, steps, ofJobs);
  return {
    id: row.id,
    object: 'run',
    status: wait?.reason === 'budget' || wait?.reason === 'over_limit' ? 'waiting_for_budget' : row.status,
    workflow: row.workflow,
    department: row.department,
    user: row.userSlug,
    key_id: row.keyId,
    tags: parseTags(row.tags),
    cost_usd: formatUsd(costNanos),
    max_cost_usd: capNanos === undefined ? null : formatUsd(capNanos),
    waiting: wait,
    error: JSON.parse(row.error ?? 'null') as RunError | null,
    steps: Object.fromEntries(steps),
    rerun_of: row.rerunOf,
    trace_id: row.traceparent?.split('-')[1] ?? null,
    input_erased: (row.erased & PART.prompt) !== 0,
    output_erased: (row.erased & PART.result) !== 0,
    created_at: row.createdAt.toISOString(),
    finished_at: row.finishedAt?.toISOString() ?? null,
  };
}
