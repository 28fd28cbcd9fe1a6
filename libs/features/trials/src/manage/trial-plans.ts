import { Injectable } from '@nestjs/common';
import {
  ApiError,
  badRequest,
  type FileTrialInput,
  formatUsd,
  largest,
  type Nanos,
  quote,
  type RouteTrialInput,
  TRIAL_LIMITS,
  type TrialEstimate,
  type TrialInput,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { worstAwayNanos, worstDirectNanos } from '@sluice/jobs';
import { wantsJson } from '@sluice/prompts/validation';
import { LanePlanner, Planner, Routes } from '@sluice/routing';
import { LIKELY_OUTPUT_TOKENS } from '@sluice/routing/pricing';
import { type Design, nameOf, type Row } from '../design.js';
import { EarlierCalls } from '../inputs/earlier-calls.js';
import { FileRows, placed } from '../inputs/file-rows.js';
import { type DrawnRow, type Reader, RouteCalls } from '../inputs/route-calls.js';
import { type Asker, type Request, type RowAsking, RowRequests } from '../inputs/row-requests.js';
import { isProse } from '../scoring/comparison.js';
import { MOST_JUDGED_BYTES } from '../scoring/judge.js';

const GROUP = { requests: 200, length: 2 ** 21 };
/** Templates can make requests many times the size of their file. */
const MOST_PREPARED_LENGTH = 2 ** 31;
const MOST_LABEL_TOKENS = 6;
const JUDGEMENT_TOKENS = 20;

/** For a stored call. The error's own message could quote it, or tell of its user's key. */
const LEFT_OUT: Record<string, string> = {
  model_not_allowed:
    "An allow-list of the call's department or key, or of the paying key, leaves out a candidate or the judge.",
  provider_not_allowed: "The call's provider rules leave out a candidate.",
  other_account: "The call's department uses another key at the upstream than the paying key's department.",
  no_text: "The call's answer is no text, and cannot be compared.",
  has_files: "The call names uploaded files, which stay their owner's.",
  content_erased: "The call's prompt or answer has been erased.",
};

export interface TrialPlan {
  design: Design;
  rows: Row[];
  estimate: TrialEstimate;
}

export type Planning = Omit<Asker, 'design'> & { reader?: Reader };

type Inputs = Pick<Design, 'candidates' | 'volume'> & { rows: DrawnRow[] };

function spentOn(rows: DrawnRow[]): number {
  return rows.reduce((total, { weight, nanos = 0 }) => total + weight * nanos, 0);
}

function designOf(input: TrialInput, { candidates, rows, volume }: Inputs): Design {
  const hasExpected = rows.some(({ expected }) => expected !== null);
  const canDecide = rows.length >= TRIAL_LIMITS.leastRows && rows.some(({ endpoint }) => ADAPTERS[endpoint].writing);
  const hasRepeat = canDecide && !hasExpected && candidates.length > 1;
  const { judge = null, margin, lane = null, reuse, concurrency = null, timeout_seconds: seconds } = input;
  return {
    ...{ candidates, rows: rows.length, hasExpected, hasRepeat, hasJudge: hasRepeat || hasExpected, volume },
    ...{ judge, margin, lane, reuse, concurrency, timeoutMs: seconds ? seconds * 1000 : undefined },
    ...{ leftOut: [], estimate: { likely_usd: '0', worst_case_usd: '0' } },
  };
}

/** Reads a trial's inputs, and prices every call that it can make. What could never run is refused. */
@Injectable()
export class TrialPlans {
  constructor(
    private readonly fileRows: FileRows,
    private readonly routeCalls: RouteCalls,
    private readonly requests: RowRequests,
    private readonly earlier: EarlierCalls,
    private readonly routes: Routes,
    private readonly planner: Planner,
    private readonly lanes: LanePlanner,
  ) {}

  async of(input: TrialInput, planning: Planning): Promise<TrialPlan> {
    const inputs = await ('route' in input ? this.ofRoute(input, planning) : this.ofFile(input, planning));
    if (inputs.rows.length * inputs.candidates.length > TRIAL_LIMITS.answers)
      throw badRequest(
        'trial_too_large',
        `Rows times candidates may be at most ${TRIAL_LIMITS.answers}.`,
        'candidates',
      );
    const asker = { ...planning, design: designOf(input, inputs) };
    const sums = { calls: 0, reused: 0, likelyNanos: 0n, judgeNanos: 0n, worstNanos: 0n, holdNanos: 0n, length: 0 };
    const [rows, leftOut] = [[] as DrawnRow[], new Map<string, number>()];
    let group = { requests: [] as Request[], fromLength: 0 };
    const countGroup = async (): Promise<void> => {
      const reused = await this.earlier.of(group.requests, asker);
      for (const request of group.requests) {
        if (reused.has(request)) continue;
        const [likelyNanos, worstNanos] = await this.costsOf(request, asker.design.volume?.outputTokens);
        [sums.likelyNanos, sums.worstNanos] = [sums.likelyNanos + likelyNanos, sums.worstNanos + worstNanos];
        sums.holdNanos = largest(sums.holdNanos, request.plan.holdNanos);
      }
      [sums.calls, sums.reused] = [sums.calls + group.requests.length - reused.size, sums.reused + reused.size];
      group = { requests: [], fromLength: sums.length };
    };
    for (const row of inputs.rows) {
      try {
        const asking = await this.requests.for(row, asker);
        const own = await this.armsOf(row, asking, asker.design);
        const [judgeNanos, worstNanos] = await this.judgeCosts(row, asking, own, asker.design);
        [sums.judgeNanos, sums.worstNanos] = [sums.judgeNanos + judgeNanos, sums.worstNanos + worstNanos];
        group.requests.push(...own);
        sums.length += own.reduce((length, { job }) => length + job.request.length, 0);
        rows.push({ ...row, number: rows.length + 1 });
      } catch (error) {
        const code = row.sourceId && error instanceof ApiError && error.fault.status < 500 && error.fault.code;
        if (!code || code === 'model_not_found') throw error;
        leftOut.set(code, (leftOut.get(code) ?? 0) + 1);
      }
      if (sums.length > MOST_PREPARED_LENGTH)
        throw badRequest('trial_too_large', "The trial's requests pass 2 GB. Take fewer rows or candidates.");
      if (group.requests.length >= GROUP.requests || sums.length - group.fromLength > GROUP.length) await countGroup();
    }
    await countGroup();

    const left = Array.from(leftOut, ([code, calls]) => ({
      code,
      calls,
      message: LEFT_OUT[code] ?? `A candidate cannot take the call: ${code}.`,
    }));
    if (rows.length === 0)
      throw badRequest(
        'nothing_to_try',
        `None of the stored calls can be tried. ${left.map(({ message }) => message).join(' ')}`,
        'candidates',
      );
    const costs = { likely_usd: formatUsd(sums.likelyNanos), worst_case_usd: formatUsd(sums.worstNanos) };
    return {
      rows,
      design: {
        ...asker.design,
        rows: rows.length,
        leftOut: left,
        estimate: costs,
        volume: inputs.volume && { ...inputs.volume, triedShare: spentOn(rows) / spentOn(inputs.rows) },
      },
      estimate: {
        ...{ object: 'trial.estimate', rows: rows.length, calls: sums.calls, reused: sums.reused, ...costs },
        ...{ judge_usd: formatUsd(sums.judgeNanos), least_cap_usd: formatUsd(sums.holdNanos), left_out: left },
      },
    };
  }

  private async ofFile(input: FileTrialInput, { reach }: Planning): Promise<Inputs> {
    const idOf = ({ input_file_id: id = input.input_file_id }): string => id;
    const fileIds = [...new Set(input.candidates.map(idOf))];
    return {
      rows: await this.fileRows.of(fileIds, input, reach),
      candidates: input.candidates.map((given) => {
        const { model, provider, template, name } = given;
        return { model, provider, template, name, file: fileIds.indexOf(idOf(given)) };
      }),
    };
  }

  private async ofRoute(input: RouteTrialInput, { reader }: Planning): Promise<Inputs> {
    if (!reader) throw new Error("A route's calls are drawn for a reader");
    const {
      id,
      models: [model = ''],
    } = await this.routes.get(input.route);
    const period = { route: id, days: input.days };
    const volume = await this.routeCalls.volumeOf(period, reader.reach);
    const rows = await this.routeCalls.draw(period, input.sample, volume, reader);
    if (rows.length === 0) {
      const message = `In the last ${input.days} days, the route ${quote(input.route)} has no answered call that is still stored and that you may read.`;
      throw badRequest('nothing_to_try', message, 'route');
    }
    const tokens = await this.routeCalls.tokensOf(rows);
    return {
      rows,
      candidates: [{ model: period.route }, ...input.candidates].map((candidate) => ({ ...candidate, file: 0 })),
      volume: {
        monthlyNanos: volume.monthlyNanos,
        cachedShare: tokens.cached / tokens.input || 0,
        triedShare: 1,
        model,
        outputTokens: Math.ceil(tokens.output),
      },
    };
  }

  private async armsOf({ number }: Row, asking: RowAsking, { candidates }: Design): Promise<Request[]> {
    const requests: Request[] = [];
    for (const arm of asking.arms) {
      const candidate = candidates[arm] ?? candidates[0];
      requests.push(
        await asking
          .of(arm)
          .catch((error: unknown) =>
            Promise.reject(placed(`Row ${number}, for ${candidate ? nameOf(candidate) : ''}`, error) as Error),
          ),
      );
    }
    return requests;
  }

  /** Whether an answer will be prose is not known beforehand, so any that can be is counted. */
  private async judgeCosts(
    { expected }: Row,
    asking: RowAsking,
    [first]: Request[],
    design: Design,
  ): Promise<[Nanos, Nanos]> {
    const mayBeProse = design.hasExpected
      ? isProse(JSON.parse(expected ?? '""') as string)
      : first && !wantsJson(first.routing);
    if (!design.hasJudge || !mayBeProse) return [0n, 0n];
    const questions = BigInt(2 * design.candidates.length);
    const tokens =
      design.volume?.outputTokens ?? Math.min(first?.plan.hold.capTokens ?? Infinity, LIKELY_OUTPUT_TOKENS);
    const answer = 'word'.repeat(Math.min(tokens, MOST_JUDGED_BYTES));
    const likely = await asking.ofJudge(answer, answer);
    const routing = { ...likely.routing, paddingBytes: 2 * MOST_JUDGED_BYTES };
    const [likelyNanos] = await this.costsOf(likely, JUDGEMENT_TOKENS);
    const [, worstNanos] = await this.costsOf({ ...likely, routing, plan: this.planner.plan(routing) });
    const areLabels = (design.volume?.outputTokens ?? Infinity) <= MOST_LABEL_TOKENS;
    return [areLabels ? 0n : questions * likelyNanos, questions * worstNanos];
  }

  /** A route's stored answers show how long a candidate's are likely to be. */
  private async costsOf(
    { job, routing, plan }: Request,
    outputTokens = Infinity,
  ): Promise<[likelyNanos: Nanos, worstNanos: Nanos]> {
    const planned = job.lane ? await this.lanes.plan(routing, plan, Infinity) : undefined;
    const discount = planned?.service ? this.lanes.discount(routing, plan) : undefined;
    const { likelyNanos } = outputTokens < plan.hold.capTokens ? plan.hold.withCap(outputTokens) : plan;
    const share = discount?.service ? discount.priceShare : 1;
    return [
      BigInt(Math.round(Number(likelyNanos) * share)),
      worstDirectNanos(this.planner, routing, plan) + worstAwayNanos(planned),
    ];
  }
}
