import { Injectable } from '@nestjs/common';
import { type Attributes, type Span, SpanKind } from '@opentelemetry/api';
import { clockSkewMs, nowMs } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Groups, StepJobs } from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { endSpan, startSpan } from '@sluice/telemetry';
import { Outbox } from '@sluice/notify/webhooks';
import { ReviewNotices } from '../reviews/review-notices.js';
import { ServiceCalls } from '../services/service-calls.js';
import { putItems } from '../state/run-items.js';
import { addValues } from '../state/run-values.js';
import { openOf, statesText } from '../state/step-states.js';
import { dropWakeups, RUN_NEWS_CHANNEL, wake } from '../state/wakeups.js';
import { Changes } from './changes.js';

/** While a run has this many jobs open, its arrivals may gather for a moment. */
const WIDE = { jobs: 100, gatherMs: 100 };

const ADVANCE = statement(
  'advance_run',
  'UPDATE runs SET state = $state, error = $error, steps = $steps, open_jobs = $openJobs WHERE id = $id',
);

const GATHER = statement(
  'gather_run_items',
  `INSERT INTO run_values (run_id, name, value)
   SELECT $id, $name, '[' || string_agg(value, ',' ORDER BY item) || ']' FROM run_items WHERE run_id = $id AND step = $name AND state = 'done'`,
);

const USE_WAKEUPS = statement('use_run_wakeups', 'DELETE FROM run_wakeups WHERE id = ANY($usedWakeups::bigint[])');

/** Commits an advance: its items, their jobs, its values and its events, or if the run has changed meanwhile, nothing. */
@Injectable()
export class Commits {
  constructor(
    private readonly database: Database,
    private readonly groups: Groups,
    private readonly jobs: StepJobs,
    private readonly serviceCalls: ServiceCalls,
    private readonly reviews: ReviewNotices,
    private readonly outbox: Outbox,
    private readonly bus: Bus,
  ) {}

  /** Gives the time for which the run now rests. */
  commit(changes: Changes): Promise<number> {
    const { run, states, outcome, isFinished, error } = changes;
    const { id, user, webhookUrl: url, traceparent } = run;
    // A run that has failed makes no call that it had only just decided on.
    const jobs = outcome ? [] : changes.jobs;
    if (outcome)
      for (const state of states.values())
        if (state.status === 'pending' || state.status === 'running') state.status = 'cancelled';
    const openJobs = outcome ? 0 : openOf(states, 'jobs');
    const restMs = openJobs > WIDE.jobs && changes.wakeups.length === 0 ? WIDE.gatherMs : 0;

    return this.database.transaction(async (transaction) => {
      if (!(await this.groups.commitStep(transaction, run, { outcome, isFinished, newJobs: jobs.length, restMs })))
        return 0;
      const { state } = changes;
      transaction.send(ADVANCE, {
        id,
        state,
        error: error && JSON.stringify(error),
        steps: statesText(states),
        openJobs,
      });
      putItems(transaction, id, [...changes.items.values()]);
      await this.jobs.add(transaction, run, jobs);
      await this.serviceCalls.add(transaction, run, outcome ? [] : changes.serviceCalls);
      this.reviews.close(transaction, id, changes.closedWaits);
      if (isFinished && openOf(states, 'inputs') > 0) this.reviews.closeAll(transaction, id);
      await this.reviews.add(transaction, run, outcome ? [] : changes.reviews);
      addValues(transaction, id, changes.values);
      for (const name of changes.gathered) transaction.send(GATHER, { id, name });
      if (isFinished) dropWakeups(transaction, id);
      else {
        transaction.send(USE_WAKEUPS, { usedWakeups: changes.usedWakeups });
        wake(transaction, id, changes.wakeups);
      }

      const asking = outcome
        ? []
        : Array.from(changes.asking, (step) => ({ type: 'run.waiting_for_input', data: { id, step } }));
      this.outbox.add(
        transaction,
        asking.map((event) => ({ ...event, users: [user], work: run, url, traceparent })),
      );
      transaction.afterCommit(() => {
        if (isFinished || state === 'waiting_for_input' || changes.ended.length > 0)
          this.bus.publish(RUN_NEWS_CHANNEL, id);
        trace(changes);
      });
      return restMs;
    });
  }
}

/** A run can outlast any process, so its spans are made when they end. */
function trace({ run, states, ended, error, isFinished }: Changes): void {
  const spanOf = (name: string, startMs: number, attributes: Attributes): Span =>
    startSpan(
      name,
      SpanKind.INTERNAL,
      run.traceparent,
      { 'sluice.run.id': run.id, ...attributes },
      { startTime: new Date(startMs + clockSkewMs()) },
    );
  for (const name of ended) {
    const { startedAtMs = nowMs(), status, total } = states.get(name) ?? {};
    spanOf(`step ${name}`, startedAtMs, { 'sluice.step.status': status, 'sluice.step.items': total }).end();
  }
  if (isFinished)
    endSpan(spanOf('run', run.createdAt.getTime(), { 'sluice.workflow': run.workflow ?? undefined }), error?.code);
}
