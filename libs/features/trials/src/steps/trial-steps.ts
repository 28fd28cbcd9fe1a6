import { Injectable } from '@nestjs/common';
import { ApiError, parseTags } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { KeyHolders } from '@sluice/identity';
import { groupJobId, Groups, type StepJob, StepJobs } from '@sluice/jobs';
import { type Answer, armsOf, judgePlacesOf, payerOf, placeOf, type Row, type Trial } from '../design.js';
import { EarlierCalls } from '../inputs/earlier-calls.js';
import { type Asker, type Request, RowRequests } from '../inputs/row-requests.js';
import { readRows, writeAnswers } from '../row-store.js';
import { findingsOf, gapOf, type ScoredRow } from '../scoring/findings.js';
import { judgementOf } from '../scoring/judge.js';
import { Scores } from './scores.js';

const PORTION = { ms: 1000, length: 16 * 2 ** 20 };

const ADVANCE = statement('advance_trial', 'UPDATE trials SET stage = $stage, done_rows = $doneRows WHERE id = $id');
const FINISH = statement('finish_trial', 'UPDATE trials SET findings = $findings WHERE id = $id');
const READ_SCORES = statement<{ answers: string; weight: number }>(
  'read_trial_scores',
  'SELECT answers, weight FROM trial_rows WHERE trial_id = $id',
);

/** A call that a row needs. It is told which job answers it, which may be an earlier one. */
interface Call {
  row: number;
  place: number;
  request: Request;
  answerBy: (jobId: string) => void;
}

/** The code of an error that is the request's own. With no prices to go by, the step is tried again later. */
function refusalIn(error: unknown): string {
  if (error instanceof ApiError && error.fault.status < 500) return error.fault.code;
  throw error;
}

/** Takes a portion of a trial's rows through its present stage. Each step can be repeated, and commits only under its lease. */
@Injectable()
export class TrialSteps {
  constructor(
    private readonly database: Database,
    private readonly keys: KeyHolders,
    private readonly requests: RowRequests,
    private readonly earlier: EarlierCalls,
    private readonly scores: Scores,
    private readonly groups: Groups,
    private readonly stepJobs: StepJobs,
  ) {}

  /** It stops after the row that fills `roomJobs`. Gives the number of new jobs. */
  async advance(trial: Trial, roomJobs: number): Promise<number> {
    const { id, design, stage } = trial;
    const caller = payerOf(trial);
    const asker = { design, caller, reach: await this.keys.reachOfWork(caller), tags: parseTags(trial.tags) };
    const [rows, calls]: [Row[], Call[]] = [[], []];
    const lastMs = performance.now() + PORTION.ms;
    let length = 0;
    for (const row of await readRows(this.database, id, trial.doneRows)) {
      let own: Call[] = [];
      if (stage === 'answering') own = await this.ask(row, asker);
      else if (stage === 'judging') own = await this.compare(trial, row, asker);
      else await this.readJudgements(trial, row);
      rows.push(row);
      calls.push(...own);
      length += own.reduce((sum, { request }) => sum + request.job.request.length, 0);
      if (calls.length >= roomJobs || length > PORTION.length || performance.now() > lastMs) break;
    }
    const reused = await this.earlier.of(
      calls.map(({ request }) => request),
      asker,
    );
    for (const { request, place, answerBy } of calls) answerBy(reused.get(request) ?? groupJobId(id, place));
    return this.commit(
      trial,
      rows,
      calls.filter(({ request }) => !reused.has(request)),
    );
  }

  nextStage(trial: Trial, stage: 'judging' | 'reporting'): Promise<void> {
    return this.database.transaction(async (transaction) => {
      if (await this.groups.commitStep(transaction, trial, {}))
        transaction.send(ADVANCE, { id: trial.id, stage, doneRows: 0 });
    });
  }

  async finish(trial: Trial, outcome = trial.outcome ?? 'completed'): Promise<void> {
    const { id, design } = trial;
    const stored = await this.database.query(READ_SCORES, { id });
    const rows = stored.map(({ answers, weight }): ScoredRow => ({ weight, answers: JSON.parse(answers) as Answer[] }));
    const findings = JSON.stringify(findingsOf(design, rows));
    await this.database.transaction(async (transaction) => {
      if (await this.groups.commitStep(transaction, trial, { outcome, isFinished: true }))
        transaction.send(FINISH, { id, findings });
    });
  }

  private async ask(row: Row, asker: Asker): Promise<Call[]> {
    const { design } = asker;
    row.answers = Array.from({ length: armsOf(design) }, (_, arm) =>
      arm === 0 && row.sourceId ? { jobId: row.sourceId } : {},
    );
    const calls: Call[] = [];
    const asking = await this.requests.for(row, asker).catch(refusalIn);
    for (const [arm, answer] of row.answers.entries()) {
      if (answer.jobId) continue;
      const request = typeof asking === 'string' ? asking : await asking.of(arm).catch(refusalIn);
      if (typeof request === 'string') answer.refusal = request;
      else
        calls.push({
          row: row.number,
          place: placeOf(design, row.number, arm),
          request,
          answerBy: (jobId) => (answer.jobId = jobId),
        });
    }
    return calls;
  }

  private async compare(trial: Trial, row: Row, asker: Asker): Promise<Call[]> {
    const { design } = trial;
    const disputes = await this.scores.score(trial, row);
    const mayAsk = disputes.length > 0 && design.hasJudge && trial.outcome === null;
    const asking = mayAsk ? await this.requests.for(row, asker).catch(refusalIn) : '';
    const calls: Call[] = [];
    for (const { arm, reference, text } of disputes) {
      const answer = row.answers[arm] ?? {};
      // It stays so unless both of its questions are answered.
      answer.judgement = 'failed';
      if (typeof asking === 'string') continue;
      const questions = [
        await asking.ofJudge(reference, text).catch(refusalIn),
        await asking.ofJudge(text, reference).catch(refusalIn),
      ];
      for (const [order, place] of judgePlacesOf(design, row.number, arm).entries()) {
        const request = questions[order];
        if (typeof request === 'object')
          calls.push({ row: row.number, place, request, answerBy: (jobId) => (answer.judgeIds ??= []).push(jobId) });
      }
    }
    return calls;
  }

  private async readJudgements(trial: Trial, row: Row): Promise<void> {
    for (const answer of row.answers) {
      if (answer.judgeIds?.length !== 2) continue;
      const judgement = judgementOf(await Promise.all(answer.judgeIds.map((id) => this.scores.resultOf(trial, id))));
      Object.assign(answer, {
        judgement,
        judgeIds: undefined,
        agrees: judgement === 'failed' ? undefined : judgement !== 'worse',
      });
    }
    row.gap = gapOf(trial.design, row.answers);
  }

  private commit(trial: Trial, rows: Row[], calls: Call[]): Promise<number> {
    const { id, stage, design, traceparent } = trial;
    const newJobs = Math.max((calls.at(-1)?.place ?? 0) - trial.jobCount, 0);
    return this.database.transaction(async (transaction) => {
      if (!(await this.groups.commitStep(transaction, trial, { newJobs }))) return 0;
      transaction.send(ADVANCE, { id, stage, doneRows: rows.at(-1)?.number ?? design.rows });
      const kept = await writeAnswers(transaction, id, rows);
      const jobs = calls
        .filter(({ row }) => kept.has(row))
        .map(({ request, place }): StepJob => ({ ...request.job, number: place }));
      await this.stepJobs.add(transaction, { ...payerOf(trial), id, kind: 'trial', pool: 'batch', traceparent }, jobs);
      return jobs.length;
    });
  }
}
