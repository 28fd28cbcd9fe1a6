import { Injectable } from '@nestjs/common';
import { accountsOf, type Standing, Standings } from '@sluice/budgets';
import {
  badRequest,
  type Caller,
  type EstimateInput,
  type EstimateView,
  formatUsd,
  type LineFault,
  mergeTags,
  type Nanos,
  nowMs,
  parseTags,
  type Reach,
  sum,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import { Files } from '@sluice/files';
import { Policies } from '@sluice/identity';
import type { BatchOrigin } from '../batches.js';
import type { BatchFile, CheckedLine } from '../check/checked-line.js';
import { FileCheck, type Findings } from '../check/file-check.js';
import { costsView } from '../check/lane-costs.js';
import { DirectPace, guessLineMs, type Pace } from '../deadlines/direct-pace.js';
import { outlookOf, riskView, type Situation } from '../deadlines/outlook.js';
import { termsOf } from '../deadlines/terms.js';
import { Draw } from './draw.js';
import { type SampleResult, Samples, type WaitForJobs } from './samples.js';

type Warning = EstimateView['warnings'][number];

const MANY_ROUNDS = 3;

const NO_TIME_TO_WAIT: Warning = {
  code: 'no_time_to_wait',
  message: 'There is too little time to wait for the economy lane, so the lines would run at the direct price.',
};

export interface EstimateAsker extends Pick<BatchOrigin, 'headers' | 'tags'> {
  caller: Caller;
  reach: Reach;
  waitFor: WaitForJobs;
}

function capFaults(capNanos: Nanos | null | undefined, leastCapNanos: Nanos): LineFault[] {
  if (capNanos == null || capNanos >= leastCapNanos) return [];
  const message = `The cap of $${formatUsd(capNanos)} is too small. One request must be able to hold $${formatUsd(leastCapNanos)}, though it will probably cost less. Raise the cap, or lower the cap on the answer's length.`;
  return [{ code: 'cap_too_small', message, param: 'max_cost_usd', line: null }];
}

/** Lines that are away keep their holds, so a small cap lets only a few go in each round. */
function roundsWarnings({ requests, costs }: Findings, input: EstimateInput): Warning[] {
  const awayNanos = Number(costs.chosen.worstNanos - costs.direct.worstNanos);
  const share = Number(input.max_cost_usd ?? Infinity) / (input.finish_by == null ? 1 : 2) / awayNanos;
  if (!(share < 1 / MANY_ROUNDS)) return [];
  const lines = Math.max(Math.floor(share * (requests - costs.spared.reused)), 1);
  const message = `Under this cap, the economy lane takes about ${lines} of the requests at a time, and each round can last hours. A higher cap, or a lower cap on the answer's length, means fewer rounds.`;
  return [{ code: 'many_rounds', message }];
}

function assertWithinCap(lines: CheckedLine[], capNanos: Nanos | null | undefined): void {
  const worstNanos = sum(lines.map(({ price, spared }) => (spared ? 0n : (price?.direct.worstNanos ?? 0n))));
  if (capNanos == null || worstNanos <= capNanos) return;
  const message = `sample: These ${lines.length} requests could cost $${formatUsd(worstNanos)}, which is more than the cap. Take fewer.`;
  throw badRequest('cap_too_small', message, 'sample');
}

/** As the batch would find itself at its start. */
function situationOf(
  { requests, costs }: Findings,
  { finish_by: finishBy, max_cost_usd: capNanos }: EstimateInput,
  budgets: Standing[],
  pace: Pace,
  sampled: SampleResult | undefined,
): Situation {
  const { workload, spared } = costs;
  const lines = requests - spared.reused - spared.cached;
  const { lineMs, lineNanos } = sampled ?? { lineMs: guessLineMs(workload), lineNanos: workload.lineNanos };
  const leftMs = (finishBy ?? Infinity) * 1000 - nowMs();
  return {
    ...{ spanMs: leftMs, leftMs, lines, lineMs, allMs: pace(lines, lineMs), lineNanos, holdNanos: workload.holdNanos },
    ...{
      isMeasured: true,
      isHurried: !costs.hasEconomyLines,
      awayNanos: 0,
      unspentNanos: Math.min(
        Number(capNanos ?? Infinity),
        ...budgets.map(({ limitNanos, spentNanos }) => Number(limitNanos - spentNanos)),
      ),
    },
  };
}

/** Says what a file would cost and take as a batch. Only a sample spends anything. */
@Injectable()
export class BatchEstimates {
  constructor(
    private readonly files: Files,
    private readonly fileCheck: FileCheck,
    private readonly samples: Samples,
    private readonly pace: DirectPace,
    private readonly policies: Policies,
    private readonly standings: Standings,
    private readonly database: Database,
  ) {}

  async of(input: EstimateInput, asker: EstimateAsker): Promise<EstimateView> {
    const file = await this.fileOf(input, asker);
    const draw = input.sample ? new Draw(file.fileId, input.sample) : undefined;
    const offer = (lines: CheckedLine[]): Promise<void> => {
      for (const line of lines) draw?.offer(line);
      return Promise.resolve();
    };
    const findings = await this.fileCheck.inTurn(asker.caller, () => this.fileCheck.check(file, offer));
    const { requests, costs } = findings;
    const faults = [...findings.faults, ...capFaults(input.max_cost_usd, costs.leastCapNanos)];
    const pace = await this.pace.of(asker.caller, costs.workload);
    const mayRun = draw !== undefined && faults.length === 0 && draw.lines.length > 0;
    if (mayRun) assertWithinCap(draw.lines, input.max_cost_usd);
    const sampled = mayRun ? await this.samples.run(file, draw, pace, asker.waitFor) : undefined;

    const budgets = await this.standings.hardOf(
      this.database,
      accountsOf({ ...asker.caller, tags: JSON.stringify(file.tags) }),
    );
    const outlook =
      input.finish_by == null ? undefined : outlookOf(situationOf(findings, input, budgets, pace, sampled));
    const isDirect = costs.hasEconomyLines && outlook?.step === 'hurry';
    const risk = outlook?.risk && { code: `${outlook.risk}_at_risk`, message: riskView(outlook.risk).message };
    return {
      object: 'batch.estimate',
      requests,
      ...costsView({ ...costs.chosen, likelyNanos: (isDirect ? costs.direct : costs.chosen).likelyNanos }),
      ...costs.spared,
      least_cap_usd: formatUsd(costs.leastCapNanos),
      lanes: costs.view,
      errors: faults.length === 0 ? null : { object: 'list', data: faults },
      warnings: [...(isDirect ? [NO_TIME_TO_WAIT] : roundsWarnings(findings, input)), ...(risk ? [risk] : [])],
      ...sampled?.viewAt(isDirect ? 'direct' : 'chosen'),
    };
  }

  private async fileOf(input: EstimateInput, { caller, reach, headers, tags }: EstimateAsker): Promise<BatchFile> {
    const { input_file_id: fileId, endpoint, reuse, validate_output: validateOutput, sample } = input;
    await this.files.get(fileId, reach, 'input_file_id');
    if (sample && ADAPTERS[endpoint].media)
      throw badRequest(
        'invalid_request',
        `sample: The answers of ${endpoint} cannot be used again, so it takes no sample.`,
        'sample',
      );
    const { lane, finishBy, lifeMs } = termsOf(input);
    return {
      ...{ fileId, endpoint, caller, reach, headers, lane, reuse, validateOutput },
      ...{ isEstimate: true, isSampled: Boolean(sample), timeLeftMs: finishBy ? Infinity : lifeMs },
      tags: parseTags(mergeTags(parseTags(tags), this.policies.tagsOf(caller.keyId))),
    };
  }
}
