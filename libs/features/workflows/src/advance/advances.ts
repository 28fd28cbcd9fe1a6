import { Injectable } from '@nestjs/common';
import { ApiError, fault, type RunError } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { DepartmentBounds, checkPayers, haveJobsCrashedTooOften, Groups, TOO_MANY_CRASHES } from '@sluice/jobs';
import { collectGarbageOf } from '@sluice/runtime';
import { type Graph, noFindings } from '../definitions/graph.js';
import { graphCache, Graphs } from '../definitions/graphs.js';
import { DEFINITION } from '../expressions/questions.js';
import { ServiceCalls } from '../services/service-calls.js';
import { readValues } from '../state/run-values.js';
import { openOf } from '../state/step-states.js';
import { Advance } from './advance.js';
import { readArrivals } from './arrivals.js';
import { Changes, type TakenRun } from './changes.js';
import { Commits } from './commits.js';
import { RunMeans } from './run-means.js';

/** Jobs that are open at once, for one run and for all of a user's wide runs. */
const WINDOW_JOBS = { run: 2000, user: 4000, least: 16 };
const DRAIN_GAP_MS = 500;

const COUNT_OTHERS = statement<{ jobs: number }>(
  'count_jobs_of_wide_runs',
  `SELECT coalesce(sum(open_jobs), 0)::int AS jobs FROM runs JOIN groups USING (id) WHERE user_slug = $user AND open_jobs > ${WINDOW_JOBS.least} AND id <> $id`,
);

const NO_STEPS: Graph = {
  ...noFindings(),
  steps: [],
  output: { formula: { kind: 'value', source: 'null' }, needs: [] },
};

const CRASHED: RunError = { code: TOO_MANY_CRASHES.code, message: TOO_MANY_CRASHES.message, step: null };
const RUN_CANCELLED = fault(499, 'cancelled', 'The job was cancelled with its run.');
const RUN_FAILED = fault(499, 'cancelled', 'The job was cancelled, because its run had failed.');

/** Takes a run one advance further. */
@Injectable()
export class Advances {
  /** By workflow, or by run. It saves reading the definition. */
  private readonly recentGraphs = graphCache();

  constructor(
    private readonly database: Database,
    private readonly graphs: Graphs,
    private readonly means: RunMeans,
    private readonly serviceCalls: ServiceCalls,
    private readonly commits: Commits,
    private readonly bounds: DepartmentBounds,
    private readonly groups: Groups,
  ) {}

  /** Gives the time for which the run now rests. */
  async advance(run: TakenRun): Promise<number> {
    let [restMs, bytes] = [0, 0];
    await this.bounds.withRoom(run, run.id, WINDOW_JOBS.run, async (roomJobs) => {
      const changes = await this.decide(run, this.bounds.isStorageFull(run) ? 0 : roomJobs);
      [restMs, bytes] = [await this.commits.commit(changes), changes.largestBytes];
      return changes.jobs.length;
    });
    await collectGarbageOf(bytes);
    return restMs;
  }

  private async decide(run: TakenRun, departmentRoom: number): Promise<Changes> {
    const { database } = this;
    const changes = new Changes(run);

    // Before the arrivals are read, so that those of its last jobs are among them.
    const isDrained = run.outcome !== null && (await this.drain(run));
    const [graph, arrivals, refusalOf] = await Promise.all([
      this.graphOf(changes),
      readArrivals(database, run.id),
      checkPayers(database, [run]),
    ]);
    const refusal = refusalOf(run);
    if (refusal) changes.fail({ code: refusal.code, message: refusal.message, step: null });
    // A step may skip a call that kills workers, but once they all do, there is nothing to go on for.
    const hasCrashed = arrivals.some(({ error }) => error?.includes(CRASHED.code));
    if (hasCrashed && (await haveJobsCrashedTooOften(database, run.id))) changes.fail(CRASHED);

    const isWide = graph.steps.some(({ max_items: most = 1 }) => most > WINDOW_JOBS.least);
    const [others] = isWide ? await database.query(COUNT_OTHERS, { user: run.user, id: run.id }) : [];
    const window = Math.max(Math.min(WINDOW_JOBS.run, WINDOW_JOBS.user - (others?.jobs ?? 0)), WINDOW_JOBS.least);
    const openJobs = openOf(changes.states, 'jobs') - arrivals.filter(({ awaited }) => awaited === 'jobs').length;
    const room = (isWide ? window : WINDOW_JOBS.run) - openJobs;
    await new Advance(graph, changes, this.means.for(changes, { room, departmentRoom })).run(arrivals);

    if (isDrained && arrivals.every(({ isOpen }) => !isOpen)) changes.isFinished = true;
    else if (changes.outcome)
      changes.wakeups.splice(0, Infinity, {
        inMs: run.outcome && !isDrained && arrivals.length < 2 ? DRAIN_GAP_MS : 0,
      });
    return changes;
  }

  /** Fails a run whose advance keeps killing its worker, and reads nothing more of it. Undefined while its calls are ending. */
  async abandon(run: TakenRun): Promise<number | undefined> {
    const changes = new Changes(run);
    changes.fail(CRASHED);
    if (run.outcome) changes.isFinished = await this.drain(run);
    return run.outcome && !changes.isFinished ? undefined : this.commits.commit(changes);
  }

  /** True once no job and no request is open. After a failure, calls in flight may finish: they are paid for, and a rerun can use them. */
  private async drain({ id, outcome }: TakenRun): Promise<boolean> {
    const isCancelled = outcome === 'cancelled';
    await this.groups.endJobs(id, 'cancelled', isCancelled ? RUN_CANCELLED : RUN_FAILED, isCancelled);
    return (await this.serviceCalls.drain(id)) && !(await this.groups.hasOpenJobs(id));
  }

  /** A release before may have accepted a definition that can no longer be checked in time. Its run then fails. */
  private async graphOf(changes: Changes): Promise<Graph> {
    const { run } = changes;
    const key = run.workflow ?? run.id;
    const known = this.recentGraphs.get(key);
    if (known) return known;
    const json = (await readValues(this.database, run.id, [DEFINITION])).get(DEFINITION) ?? '';
    try {
      const graph = await this.graphs.ofStored(json, run);
      this.recentGraphs.set(key, graph, { size: json.length });
      return graph;
    } catch (error) {
      if (!(error instanceof ApiError) || error.fault.status >= 500) throw error;
      changes.fail({ code: error.fault.code, message: error.message, step: null });
      return NO_STEPS;
    }
  }
}
