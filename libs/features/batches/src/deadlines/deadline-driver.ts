import { Injectable } from '@nestjs/common';
import { accountsOf, Standings } from '@sluice/budgets';
import { nowMs } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { groupJobId, GROUPS, Hurries } from '@sluice/jobs';
import { Outbox } from '@sluice/notify/webhooks';
import { Drivers, type DueRow, type Lease, type Next } from '@sluice/runtime';
import { BatchQueries } from '../batch-queries.js';
import { type BatchRow, DEADLINES_CHANNEL } from '../batch-row.js';
import { callerOf } from '../batch-stages.js';
import { DirectPace, guessLineMs } from './direct-pace.js';
import { outlookOf, type Risk, riskView, type Situation, type Workload } from './outlook.js';

/** The rate and the cap can change at any time, so a batch is looked at long before its moment too. */
const LOOK = { leastMs: 500, mostMs: 30_000, shareOfWait: 0.25, hurriedMs: 1000 };
const AT_ONCE = [8, 4] as const;
const PROBE = { share: 0.01, most: 5 };

const LIST_DUE = statement<DueRow>(
  'list_due_deadlines',
  `SELECT id, 0 AS number, ARRAY[department, department || '/' || user_slug] AS owners,
     (extract(epoch FROM next_at - now()) * 1000)::float8 AS "inMs"
   FROM groups JOIN batches USING (id) WHERE kind = 'batch' AND finished_at IS NULL AND outcome IS NULL
     AND finish_by IS NOT NULL AND in_progress_at IS NOT NULL
   ORDER BY next_at LIMIT 200`,
);

/** An economy answer shows what a direct one would cost, but not how long it would take. */
const MEASURE = statement<{
  lineNanos: number | null;
  lineMs: number | null;
  outputTokens: number | null;
  awayNanos: number;
}>(
  'measure_batch_lines',
  `SELECT avg(cost_nanos + coalesce(saved_nanos, 0))::float8 AS "lineNanos", avg(completion_tokens)::float8 AS "outputTokens",
     (avg(extract(epoch FROM finished_at - started_at)) FILTER (WHERE service IS NULL) * 1000)::float8 AS "lineMs",
     (SELECT coalesce(sum(hold_nanos), 0)::float8 FROM away_lines WHERE group_id = $id) AS "awayNanos"
   FROM (SELECT * FROM attempts WHERE job_id BETWEEN $firstId AND $lastId AND error IS NULL AND kind <> 'shadow' ORDER BY job_id DESC LIMIT 500) latest`,
);

const NOTE_PROBE = statement('note_batch_probe', 'UPDATE batches SET probed_at = now() WHERE id = $id');
const SET_RISK = statement('set_batch_risk', 'UPDATE batches SET risk = $risk WHERE id = $id');
const TELL_RISK = statement<object>(
  'tell_batch_risk',
  'UPDATE batches SET told_risks = told_risks || $risk::text WHERE id = $id AND NOT $risk = ANY(told_risks) RETURNING id',
);

/** Takes each batch that has a deadline out of the economy lane in time, and warns if it may be late. */
@Injectable()
export class DeadlineDriver {
  constructor(
    private readonly database: Database,
    private readonly drivers: Drivers,
    private readonly queries: BatchQueries,
    private readonly pace: DirectPace,
    private readonly standings: Standings,
    private readonly hurries: Hurries,
    private readonly outbox: Outbox,
  ) {}

  async start(): Promise<void> {
    await this.drivers.start({
      name: "a batch's deadline",
      table: GROUPS,
      list: () => this.database.query(LIST_DUE),
      isRare: true,
      channel: DEADLINES_CHANNEL,
      atOnce: AT_ONCE,
      retryMs: LOOK.hurriedMs,
      step: (lease) => this.step(lease),
    });
  }

  private async step({ id, fence }: Lease): Promise<Next> {
    const [batch] = await this.queries.rows({ where: { id, fence, outcome: null } });
    if (!batch) return 0;
    const situation = await this.situationOf(batch);
    const outlook = outlookOf(situation);
    if (outlook.risk !== batch.risk) await this.noteRisk(batch, outlook.risk);
    if (outlook.step === 'wait')
      return Math.min(Math.max(outlook.waitMs * LOOK.shareOfWait, LOOK.leastMs), LOOK.mostMs);
    // A paused batch's lines may yet be answered at the lower price.
    if (batch.paused || !batch.hasEconomyLines) return LOOK.hurriedMs;
    if (outlook.step === 'hurry') return (await this.hurries.all(batch)) ? 0 : LOOK.hurriedMs;
    const found = await this.hurries.some(id, Math.min(Math.ceil(situation.lines * PROBE.share), PROBE.most));
    // At first its lines may not have been claimed. Later, none waits only if none goes through the batch service.
    if (found > 0 || nowMs() - Number(batch.inProgressAt) > situation.lineMs)
      await this.database.query(NOTE_PROBE, { id });
    return LOOK.leastMs;
  }

  private async situationOf(batch: BatchRow): Promise<Situation> {
    const { id, totalLines, completedLines, failedLines, reusedLines, finishBy, probedAt } = batch;
    const workload = JSON.parse(batch.workload ?? '') as Workload;
    const [[measured], budgets, pace] = await Promise.all([
      this.database.query(MEASURE, { id, firstId: groupJobId(id, 1), lastId: groupJobId(id, totalLines) }),
      this.standings.hardOf(this.database, accountsOf({ ...callerOf(batch), groupId: id, tags: batch.tags })),
      this.pace.of(callerOf(batch), workload, id),
    ]);
    const lines = Math.max(totalLines - completedLines - failedLines - (workload.reusableLines - reusedLines), 0);
    const outputTokens = measured?.outputTokens ?? workload.outputTokens;
    const lineMs = measured?.lineMs ?? guessLineMs({ ...workload, outputTokens });
    return {
      ...{ lines, lineMs, allMs: pace(lines, lineMs), isHurried: batch.isHurried || !batch.hasEconomyLines },
      ...{ spanMs: Number(finishBy) - Number(batch.createdAt), leftMs: Number(finishBy) - nowMs() },
      lineNanos: measured?.lineNanos ?? workload.lineNanos,
      holdNanos: workload.holdNanos,
      isMeasured: measured?.lineNanos != null,
      unspentNanos: Math.min(...budgets.map(({ limitNanos, spentNanos }) => Number(limitNanos - spentNanos))),
      awayNanos: measured?.awayNanos ?? 0,
      probedAgoMs: probedAt ? nowMs() - probedAt.getTime() : undefined,
    };
  }

  /** Each reason has one event, however often it comes and goes. */
  private noteRisk(work: BatchRow, risk: Risk | null): Promise<void> {
    const { id, userSlug, webhookUrl: url, traceparent } = work;
    return this.database.transaction(async (transaction) => {
      transaction.send(SET_RISK, { id, risk });
      if (risk === null || (await transaction.query(TELL_RISK, { id, risk })).length === 0) return;
      const summary = `${id}: ${riskView(risk).message}`;
      const data = { id, reason: risk };
      this.outbox.add(transaction, [
        { type: 'batch.at_risk', data, summary, users: [userSlug], work, url, traceparent },
      ]);
    });
  }
}
