import { Injectable } from '@nestjs/common';
import { Standings } from '@sluice/budgets';
import {
  couldBeId,
  type Finding,
  formatUsd,
  inPortions,
  type List,
  type Nanos,
  notFound,
  type Reach,
  toList,
  type TrialListQuery,
  type TrialView,
  type Waiting,
} from '@sluice/contracts';
import { Database, type Rows, rowsOf } from '@sluice/database';
import { DepartmentBounds, groupPaused, LineJobs, waiting, Waits } from '@sluice/jobs';
import { armsOf, type Design, nameOf, payerOf, type Trial } from '../design.js';

const NOTES = {
  accuracy: 'Accuracy is measured against the expected answers, on these rows alone.',
  agreement:
    'Agreement is not correctness. A candidate that agrees with the baseline also shares its mistakes, and one that is better may disagree.',
};
/** The part of the progress bar that each stage has behind it, and fills. */
const STAGE_SHARES: Record<string, [number, number]> = {
  answering: [0, 0.8],
  judging: [0.8, 0.15],
  reporting: [0.95, 0.05],
};

interface Standing {
  costNanos: Nanos;
  capNanos: Nanos | undefined;
  openJobs: number;
  wait?: Waiting;
}

function statusOf({ outcome, finishedAt, paused }: Trial): TrialView['status'] {
  if (finishedAt) return outcome as TrialView['status'];
  if (outcome) return 'cancelling';
  return paused ? 'paused' : 'running';
}

export function trialView(trial: Trial, { costNanos, capNanos, openJobs, wait }: Standing): TrialView {
  const { design, finishedAt, paused } = trial;
  const measure = design.hasExpected ? 'accuracy' : 'agreement';
  const [behind = 0, share = 0] = STAGE_SHARES[trial.stage] ?? [];
  const doneShare = Math.max(trial.doneRows - openJobs / armsOf(design), 0) / design.rows;
  return {
    ...{ id: trial.id, object: 'trial', status: statusOf(trial), department: trial.department, user: trial.userSlug },
    ...{
      route: trial.route,
      measure,
      note: NOTES[measure],
      margin: design.margin,
      lane: design.lane,
      rows: design.rows,
    },
    route_model: design.volume?.model ?? null,
    left_out: design.leftOut,
    progress: finishedAt ? 1 : behind + share * doneShare,
    names: design.candidates.map(nameOf),
    candidates: JSON.parse(trial.findings ?? '[]') as Finding[],
    cached_share: design.volume?.cachedShare ?? null,
    estimate: design.estimate,
    cost_usd: formatUsd(costNanos),
    max_cost_usd: capNanos === undefined ? null : formatUsd(capNanos),
    paused,
    waiting: finishedAt
      ? null
      : paused
        ? groupPaused('trial')
        : (wait ?? waiting('running', 'Its next calls are being prepared, or its answers compared.')),
    error: JSON.parse(trial.error ?? 'null') as TrialView['error'],
    created_at: trial.createdAt.toISOString(),
    finished_at: finishedAt?.toISOString() ?? null,
  };
}

@Injectable()
export class TrialQueries {
  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly lineJobs: LineJobs,
    private readonly waits: Waits,
    private readonly bounds: DepartmentBounds,
  ) {}

  async rows({ where, orderBy, take }: Rows.Prisma.GroupFindManyArgs): Promise<Trial[]> {
    const found = await this.database.prisma.group.findMany({
      where: { ...where, kind: 'trial' },
      orderBy,
      take,
      include: { trial: true },
    });
    return found.flatMap(({ trial, ...group }) =>
      trial ? [{ ...group, ...trial, design: JSON.parse(trial.design) as Design }] : [],
    );
  }

  async row(id: string, reach: Reach): Promise<Trial> {
    const [row] = couldBeId(id) ? await this.rows({ where: { id, ...rowsOf(reach) } }) : [];
    if (!row) throw notFound('trial', id);
    return row;
  }

  async get(id: string, reach: Reach): Promise<TrialView> {
    const row = await this.row(id, reach);
    return (await this.viewMaker([row]))(row);
  }

  /** Newest first. */
  list(query: TrialListQuery, reach: Reach): Promise<List<TrialView>> {
    return inPortions(query, { portion: 20 }, async ({ after, limit, route }) => {
      const rows = await this.rows({
        where: { ...rowsOf(reach), id: { lt: after }, trial: { route } },
        orderBy: { id: 'desc' },
        take: limit + 1,
      });
      return toList(rows.map(await this.viewMaker(rows)), limit);
    });
  }

  private async viewMaker(rows: Trial[]): Promise<(row: Trial) => TrialView> {
    const ids = rows.map(({ id }) => id);
    const [costs, caps, open] = await Promise.all([
      this.standings.spentByGroups(this.database, ids),
      this.standings.hardOf(
        this.database,
        ids.map((subject) => ({ scope: 'batch' as const, subject })),
      ),
      this.lineJobs.countOpen(rows.flatMap(({ id, finishedAt }) => (finishedAt ? [] : id))),
    ]);
    const waits = await this.waits.ofGroups([...open.keys()], 'batch');
    return (row) => {
      const { running = 0, queued = 0, waiting: atBudget = 0 } = open.get(row.id) ?? {};
      return trialView(row, {
        costNanos: costs.get(row.id) ?? 0n,
        capNanos: caps.find(({ subject }) => subject === row.id)?.limitNanos,
        openJobs: running + queued + atBudget,
        wait: waits.get(row.id) ?? (row.finishedAt ? undefined : this.bounds.waitOf(payerOf(row))),
      });
    };
  }
}
