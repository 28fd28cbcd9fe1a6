import { Injectable } from '@nestjs/common';
import { ApiError, type Fault, fault, formatUsd, type Nanos, type Sampled, sum } from '@sluice/contracts';
import { Database, newId, statement } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import { Intake } from '@sluice/jobs';
import { LanePlanner } from '@sluice/routing';
import type { BatchFile, CheckedLine } from '../check/checked-line.js';
import { sampleKeyOf } from '../check/spared-lines.js';
import type { Pace } from '../deadlines/direct-pace.js';
import type { Draw } from './draw.js';
import { mapRange, rangeByMean, rangeByRatio } from './ranges.js';

const JOB_LIFE_MS = 30 * 60_000;
/** The suggested cap is twice the longest answer, rounded up to this. */
const CAP_STEP_TOKENS = 50;
const NO_TOKENS = { promptTokens: 0, completionTokens: 0, cachedTokens: 0, cacheWriteTokens: 0, reasoningTokens: 0 };

const UNFINISHED = fault(
  504,
  'sample_unfinished',
  'The sample is still running. Ask again in a moment. No line of it is paid for twice.',
);

interface Measure {
  id: string;
  error: string | null;
  model: string;
  costNanos: Nanos;
  /** Of all its calls, and of the longest. */
  outputTokens: number;
  longestTokens: number;
  ms: number;
}

const MEASURE = statement<Measure>(
  'measure_sample',
  `SELECT e.id, e.error, coalesce(e.model, e.asked) AS model, e.cost_nanos AS "costNanos", a.* FROM ended_jobs e CROSS JOIN LATERAL (
     SELECT coalesce(sum(completion_tokens), 0)::float8 AS "outputTokens", coalesce(max(completion_tokens), 0) AS "longestTokens",
       coalesce(sum(extract(epoch FROM finished_at - started_at)) * 1000, 0)::float8 AS ms
     FROM attempts WHERE job_id = e.id AND kind <> 'shadow'
   ) a WHERE e.id = ANY($ids::text[])`,
);

/** Returns once these jobs have ended, or the request can wait no longer. */
export type WaitForJobs = (ids: string[]) => Promise<void>;

export interface SampleResult {
  /** With the other lines in the direct lane, or in the lanes that they have chosen. */
  viewAt: (lanes: 'direct' | 'chosen') => Sampled;
  /** The means of a line, in the direct lane. */
  lineNanos: number;
  lineMs: number;
}

function faultOf({ error }: Measure): Fault | undefined {
  return error === null ? undefined : (JSON.parse(error) as Fault);
}

/** Runs some of a file's lines as ordinary jobs, and works out from them what the others would take. */
@Injectable()
export class Samples {
  constructor(
    private readonly database: Database,
    private readonly intake: Intake,
    private readonly lanes: LanePlanner,
  ) {}

  async run(file: BatchFile, draw: Draw, pace: Pace, waitFor: WaitForJobs): Promise<SampleResult> {
    const lines = new Map<string, CheckedLine>();
    for (const line of draw.lines) lines.set(await this.submit(file, line), line);
    const ids = [...lines.keys()];
    await waitFor(ids);
    const all = await this.database.query(MEASURE, { ids });
    // Leaving out the slowest would leave out the dearest.
    if (all.length < ids.length) throw new ApiError(UNFINISHED);
    // A line that was refused before any answer says nothing of the others.
    const told = all.filter(({ error, costNanos }) => error === null || costNanos > 0n);
    const refusal = all.filter((one) => !told.includes(one)).map(faultOf)[0];
    if (refusal && told.length < Math.min(2, all.length)) throw new ApiError(refusal);

    const parts = told.map((one) => {
      const outputNanos = this.outputNanosOf(one);
      const guess = Number(lines.get(one.id)?.price?.inputNanos ?? 0n);
      return { outputNanos, guess, value: Number(one.costNanos) - outputNanos };
    });
    const { from } = draw;
    const others = {
      lines: from.lines - told.length,
      guess: parts.reduce((rest, { guess }) => rest - guess, from.inputNanos),
    };
    const costNanos = sum(all.map((one) => one.costNanos));
    const mostNanos = Math.max(from.worstNanos, Number(costNanos));
    const usdAt =
      (priceShare: number) =>
      (inputNanos: number, outputNanos: number): string =>
        formatUsd(BigInt(Math.round(Math.min((inputNanos + outputNanos) * priceShare + Number(costNanos), mostNanos))));
    const outputs = parts.map(({ outputNanos }) => outputNanos);
    const times = told.map(({ ms }) => ms);
    const secondsOf = (allMs: number): number => Math.ceil(pace(others.lines, allMs / others.lines) / 1000);
    const longest = Math.max(0, ...all.map(({ longestTokens }) => longestTokens));
    const suggestion = Math.ceil((2 * longest) / CAP_STEP_TOKENS) * CAP_STEP_TOKENS;
    return {
      lineNanos: Number(costNanos) / told.length,
      lineMs: times.reduce((total, ms) => total + ms, 0) / told.length,
      viewAt: (lanes) => ({
        sampled_usd: mapRange(
          usdAt(lanes === 'direct' ? 1 : from.chosenNanos / from.directNanos || 1),
          rangeByRatio(parts, others),
          rangeByMean(outputs, others.lines),
        ),
        sampled_seconds: mapRange(secondsOf, rangeByMean(times, others.lines)),
        sample: {
          requests: all.length,
          failed: all.filter(({ error }) => error !== null).length,
          cut_off: all.filter((one) => faultOf(one)?.code === 'output_cut_off').length,
          cost_usd: formatUsd(costNanos),
          longest_answer_tokens: longest,
          suggested_max_tokens: ADAPTERS[file.endpoint].writing && suggestion > 0 ? suggestion : null,
        },
      }),
    };
  }

  /** It is always checked, since only a usable answer is taken again. */
  private submit({ fileId, endpoint, caller, headers, tags }: BatchFile, line: CheckedLine): Promise<string> {
    const { model, request, template, digest } = line;
    const { department, user, keyId } = caller;
    return this.intake.accept({
      ...{ id: newId('job_'), department, user, keyId, endpoint, model, request, template, digest },
      ...{ idempotencyKey: sampleKeyOf(fileId, line), requestHash: '', traceparent: null, validateOutput: true },
      ...{ pool: 'standard', budgetPolicy: 'fail', timeoutMs: JOB_LIFE_MS, headers: headers ?? undefined },
      tags: line.tags ?? JSON.stringify(tags),
    });
  }

  /** At the listed price. With none, all of the cost counts as the answer's, which is the less certain part. */
  private outputNanosOf({ model, outputTokens: completionTokens, costNanos }: Measure): number {
    const listed = this.lanes.listedCost(model, { ...NO_TOKENS, completionTokens, costNanos: undefined }, 'direct');
    return Math.min(Number(listed ?? costNanos), Number(costNanos));
  }
}
