import { Injectable } from '@nestjs/common';
import { fault, type Fault, nowMs } from '@sluice/contracts';
import { Database, statement, type Transaction } from '@sluice/database';
import {
  checkPayers,
  CrashGuard,
  DepartmentBounds,
  GROUPS,
  Groups,
  haveJobsCrashedTooOften,
  JobControl,
  TOO_MANY_CRASHES,
} from '@sluice/jobs';
import { Drivers, type DueRow, type Lease, type Next } from '@sluice/runtime';
import { armsOf, payerOf, type Trial, TRIALS_CHANNEL } from '../design.js';
import { TrialQueries } from '../manage/trial-queries.js';
import { TrialSteps } from './trial-steps.js';

/** A trial that has waited long, as for the economy lane, is looked at less often. */
const REST = { leastMs: 50, mostMs: 5000, shareOfWait: 0.05 };
const WINDOW_JOBS = 2000;
const AT_ONCE = [4, 2] as const;

const NOT_RUN = fault(499, 'cancelled', 'The trial was ended before this request could run.');

const LIST_OPEN = statement<DueRow>(
  'list_open_trials',
  `SELECT id, 0 AS number, ARRAY[department, department || '/' || user_slug] AS owners, (extract(epoch FROM next_at - now()) * 1000)::float8 AS "inMs"
   FROM groups WHERE kind = 'trial' AND finished_at IS NULL ORDER BY next_at LIMIT 200`,
);

/** Lines that are away take no room in the window. */
const COUNT_OPEN = statement<{ open: number; away: number }>(
  'count_open_trial_jobs',
  `SELECT count(*)::int AS open, (SELECT count(*)::int FROM away_lines WHERE group_id = $id) AS away FROM open_jobs WHERE group_id = $id`,
);

/** Only a call's own time counts. A wait for money, a slot or a pause is no model's fault. */
const FIND_OVERDUE = statement<{ id: string }>(
  'find_overdue_trial_jobs',
  `SELECT id FROM open_jobs o WHERE group_id = $id AND attempt > 0 AND status = 'running'
     AND (SELECT min(started_at) FROM open_attempts WHERE job_id = o.id AND NOT is_detached) < now() - $timeoutMs * interval '1 ms'`,
);

const SET_ERROR = statement('set_trial_error', 'UPDATE trials SET error = $error WHERE id = $id');

/** Takes each trial through its stages: answering, judging and reporting. One that is ended early still gets its report. */
@Injectable()
export class TrialDriver {
  constructor(
    private readonly database: Database,
    private readonly drivers: Drivers,
    private readonly queries: TrialQueries,
    private readonly steps: TrialSteps,
    private readonly groups: Groups,
    private readonly bounds: DepartmentBounds,
    private readonly guard: CrashGuard,
    private readonly control: JobControl,
  ) {}

  async start(): Promise<void> {
    await this.drivers.start({
      name: 'a trial',
      table: GROUPS,
      list: () => this.database.query(LIST_OPEN),
      isRare: true,
      channel: TRIALS_CHANNEL,
      atOnce: AT_ONCE,
      retryMs: 1000,
      step: (lease) => this.step(lease),
    });
  }

  private async step({ id, fence }: Lease): Promise<Next> {
    const [trial] = await this.queries.rows({ where: { id, fence, finishedAt: null } });
    if (!trial) return 0;
    if (trial.outcome === null && (await this.endIfHopeless(trial))) return 'stored';
    if (trial.outcome !== null) await this.groups.endJobs(id, 'cancelled', NOT_RUN);
    const restMs = Math.min(
      Math.max((nowMs() - Number(trial.endingAt ?? trial.createdAt)) * REST.shareOfWait, REST.leastMs),
      REST.mostMs,
    );
    if (trial.paused) return restMs;
    let next: Next = restMs;
    const verdict = await this.guard.run({ id }, async () => {
      next = await this.advance(trial, restMs);
      return true;
    });
    if (verdict !== 'fail') return next;
    await this.database.query(SET_ERROR, { id, error: errorOf(TOO_MANY_CRASHES) });
    await this.groups.endJobs(id, 'cancelled', NOT_RUN, true);
    if (!(await this.groups.hasOpenJobs(id))) await this.steps.finish(trial, 'failed');
    return restMs;
  }

  private async advance(trial: Trial, restMs: number): Promise<Next> {
    const { id, design, stage, outcome } = trial;
    if (stage === 'answering' && design.timeoutMs) {
      const overdue = await this.database.query(FIND_OVERDUE, { id, timeoutMs: design.timeoutMs });
      await this.control.expire(overdue.map((job) => job.id));
    }
    const [{ open, away } = { open: 0, away: 0 }] = await this.database.query(COUNT_OPEN, { id });
    if (trial.doneRows === design.rows || (stage === 'answering' && outcome !== null)) {
      if (open > 0) return restMs;
      await (stage === 'reporting'
        ? this.steps.finish(trial)
        : this.steps.nextStage(trial, stage === 'answering' ? 'judging' : 'reporting'));
      return 'stored';
    }
    if (stage === 'reporting' || outcome !== null) return this.steps.advance(trial, Infinity).then(() => 'stored');
    const wanted = (design.concurrency ?? WINDOW_JOBS) - Math.max(open - away, 0);
    // A caller who limits the calls at once has them replaced as they end.
    if (wanted < armsOf(design) && open > away) return design.concurrency ? Math.min(restMs, 4 * REST.leastMs) : restMs;
    if (this.bounds.isStorageFull(trial)) return REST.mostMs;
    let next: Next = restMs;
    await this.bounds.withRoom(payerOf(trial), id, Math.max(wanted, 1), async (roomJobs) => {
      if (roomJobs === 0) return 0;
      next = 'stored';
      return this.steps.advance(trial, roomJobs);
    });
    return next;
  }

  /** Each further call would be refused, or would stop another worker. */
  private async endIfHopeless(trial: Trial): Promise<boolean> {
    const { id } = trial;
    const payer = payerOf(trial);
    const cause =
      (await checkPayers(this.database, [payer]))(payer) ??
      ((await haveJobsCrashedTooOften(this.database, id)) ? TOO_MANY_CRASHES : undefined);
    const note = (transaction: Transaction): void =>
      cause && transaction.send(SET_ERROR, { id, error: errorOf(cause) });
    if (cause) await this.groups.end(id, 'failed', note);
    return cause !== undefined;
  }
}

function errorOf({ code, message }: Fault): string {
  return JSON.stringify({ code, message });
}
