import { Injectable } from '@nestjs/common';
import { asObject, type Fault, type InferenceRequest, type JsonObject, type Nanos } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { JobContents } from '@sluice/jobs';
import { OutputValidation, wantsJson } from '@sluice/prompts/validation';
import { LanePlanner } from '@sluice/routing';
import { yieldIfDue } from '@sluice/runtime';
import type { Answer, Calls, Flaw, Row, Trial } from '../design.js';
import { compare, saidIn } from '../scoring/comparison.js';

const FLAW_BY_CODE: Record<string, Flaw> = {
  upstream_empty_answer: 'empty',
  invalid_output: 'invalid',
  output_cut_off: 'invalid',
};
/** These say nothing about a model. */
const NOT_ITS_FAULT =
  /^(cancelled|outrun|abandoned|withdrawn|worker_|budget_|key_|user_|model_not_allowed|upstream_(key|credits|batch)_)/;

interface Attempt {
  jobId: string;
  jobError: string | null;
  copiedNanos: Nanos | null;
  model: string | null;
  error: string | null;
  ms: number | null;
  promptTokens: number;
  completionTokens: number;
  costNanos: Nanos;
  savedNanos: Nanos;
}

/** A job that made no call has one row, with no model. */
const READ_ATTEMPTS = statement<Attempt>(
  'read_trial_attempts',
  `SELECT e.id AS "jobId", e.error AS "jobError", e.saved_nanos AS "copiedNanos", a.model, a.error,
     CASE WHEN a.service IS NULL THEN (extract(epoch FROM a.finished_at - a.started_at) * 1000)::int END AS ms,
     coalesce(prompt_tokens, 0) AS "promptTokens", coalesce(completion_tokens, 0) AS "completionTokens",
     coalesce(a.cost_nanos, 0) AS "costNanos", coalesce(a.saved_nanos, 0) AS "savedNanos"
   FROM ended_jobs e LEFT JOIN LATERAL (SELECT * FROM attempts WHERE job_id = e.id AND kind <> 'shadow' OFFSET 0) a ON true
   WHERE e.id = ANY($ids::text[])`,
);

/** Two texts that only a judge can compare. */
export interface Dispute {
  arm: number;
  reference: string;
  text: string;
}

/** What an arm said. `isWrong` where it failed, and so can match nothing. */
interface Said {
  text?: string;
  isWrong?: boolean;
}

function flawOf(error: string | null): Flaw | undefined {
  const code = error === null ? undefined : (JSON.parse(error) as Fault).code;
  return code === undefined || NOT_ITS_FAULT.test(code) ? undefined : (FLAW_BY_CODE[code] ?? 'failed');
}

/** Measures the answers of a row whose jobs have ended, and compares them as far as that needs no judge. */
@Injectable()
export class Scores {
  constructor(
    private readonly database: Database,
    private readonly contents: JobContents,
    private readonly validation: OutputValidation,
    private readonly lanes: LanePlanner,
  ) {}

  /** Writes into the row's answers. */
  async score(trial: Trial, row: Row): Promise<Dispute[]> {
    const { hasExpected } = trial.design;
    const ids = row.answers.flatMap(({ jobId }) => jobId ?? []);
    const attempts = Map.groupBy(await this.database.query(READ_ATTEMPTS, { ids }), ({ jobId }) => jobId);
    const disputes: Dispute[] = [];
    let reference = hasExpected ? ((JSON.parse(row.expected ?? 'null') as string | null) ?? undefined) : undefined;
    for (const [arm, answer] of row.answers.entries()) {
      await yieldIfDue();
      const { text, isWrong } = await this.read(trial, row, answer, attempts.get(answer.jobId ?? '') ?? []);
      if (!hasExpected && arm === 0) reference = isWrong ? undefined : text;
      else if (reference !== undefined && isWrong) answer.agrees = false;
      else if (reference !== undefined && text !== undefined) {
        const comparison = compare(reference, text, { isExpected: hasExpected });
        if (comparison === 'unclear') disputes.push({ arm, reference, text });
        else answer.agrees = comparison === 'same';
      }
    }
    return disputes;
  }

  async resultOf({ department }: Trial, id: string): Promise<JsonObject | undefined> {
    const result = await this.contents.read({ id, department }, 'result');
    return result === null ? undefined : asObject(JSON.parse(result));
  }

  private async read(trial: Trial, { endpoint }: Row, answer: Answer, attempts: Attempt[]): Promise<Said> {
    const [first] = attempts;
    if (!first) return {};
    const calls = (answer.calls = this.callsOf(attempts));
    if (first.jobError !== null) return { isWrong: flawOf(first.jobError) !== undefined };
    const job = { id: first.jobId, department: trial.department };
    const [result, stored] = [await this.contents.read(job, 'result'), await this.contents.read(job, 'request')];
    const text = result === null ? undefined : saidIn(endpoint, asObject(JSON.parse(result)));
    if (result === null || text === undefined) return {};
    const asked = { endpoint, request: JSON.parse(stored ?? '{}') as InferenceRequest, caller: job };
    const isInvalid = async (): Promise<boolean> =>
      wantsJson(asked) && (await this.validation.validate(asked, result, { mayRepair: false })).fault !== undefined;
    const flaw = text.trim() === '' ? 'empty' : (await isInvalid()) ? 'invalid' : undefined;
    if (flaw) calls.flaws.push(flaw);
    return { text, isWrong: flaw !== undefined };
  }

  /** It counts calls, and not jobs, so that Sluice's own retries hide nothing. */
  private callsOf(all: Attempt[]): Calls {
    const made = all.filter(({ model }) => model !== null);
    const total = (amountOf: (attempt: Attempt) => number | Nanos): number =>
      made.reduce((sum, one) => sum + Number(amountOf(one)), 0);
    const flaws = made.flatMap(({ error }) => flawOf(error) ?? []);
    // A job can fail with no call, or at its deadline while one is still open.
    const lastFlaw = flaws.length === 0 ? flawOf(all[0]?.jobError ?? null) : undefined;
    const copiedNanos = Number(all[0]?.copiedNanos ?? 0n);
    const uncachedOf = ({ model, promptTokens, completionTokens, costNanos, savedNanos }: Attempt): number => {
      const usage = {
        promptTokens,
        completionTokens,
        cachedTokens: 0,
        cacheWriteTokens: 0,
        reasoningTokens: 0,
        costNanos,
      };
      return Math.max(
        Number(this.lanes.listedCost(model ?? '', usage, 'direct') ?? 0n),
        Number(costNanos + savedNanos),
      );
    };
    return {
      count: Math.max(made.length, lastFlaw || copiedNanos > 0 ? 1 : 0),
      flaws: lastFlaw ? [lastFlaw] : flaws,
      ms: made.find(({ error }) => error === null)?.ms ?? null,
      inputTokens: total(({ promptTokens }) => promptTokens),
      outputTokens: total(({ completionTokens }) => completionTokens),
      nanos: copiedNanos + total(({ costNanos }) => costNanos),
      directNanos: copiedNanos + total(({ costNanos, savedNanos }) => costNanos + savedNanos),
      uncachedNanos: copiedNanos + total(uncachedOf),
    };
  }
}
