import { Injectable } from '@nestjs/common';
import { AnswerCache } from '@sluice/jobs/cache';
import {
  clockSkewMs,
  type DirectReason,
  fault,
  type Fault,
  formatUsd,
  type InferenceRequest,
  OPENROUTER,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import { type Settlement, Settlements } from '@sluice/jobs';
import { LanePlanner } from '@sluice/routing';
import { endSpan, Metrics, SpanKind, startSpan } from '@sluice/telemetry';
import { readRow } from '@sluice/upstream';
import { OutputValidation } from '@sluice/prompts/validation';
import { AwayLines, type EndedLine, type LineDetails } from '../away-lines.js';
import type { Ending, Stage, UpstreamBatch, WaitMs } from '../upstream-batch.js';
import { UpstreamBatches } from '../upstream-batches.js';

/** For a line with no answer: its attempt's error, and why its job runs directly now. With no reason it stays in the lane. */
const UNANSWERED: Record<Ending, [Fault, DirectReason?]> = {
  withdrawn: [fault(499, 'withdrawn', 'The request was taken back before it was sent to the upstream.')],
  refused: [fault(502, 'upstream_batch_refused', 'The upstream did not accept the batch.'), 'upstream_refused'],
  completed: [
    fault(502, 'upstream_batch_failed', "The upstream's batch had no result for this line."),
    'upstream_failed',
  ],
  failed: [fault(502, 'upstream_batch_failed', "The upstream's batch failed."), 'upstream_failed'],
  expired: [fault(504, 'upstream_batch_expired', "The upstream's batch expired."), 'upstream_expired'],
  cancelled: [fault(499, 'upstream_batch_cancelled', "The upstream's batch was cancelled."), 'upstream_failed'],
  lost: [fault(504, 'upstream_batch_lost', 'The upstream has not said what became of the batch.'), 'upstream_expired'],
};

/** Only a batch that is known to be ours is deleted. */
function stageAfterSettling({ remoteId, isGuess, ending }: UpstreamBatch): Stage {
  if (remoteId !== null && !isGuess) return 'deleting';
  return isGuess || ending === 'lost' ? 'left' : 'done';
}

/** Ends the attempts of an upstream batch's lines, a page at a time. Any page can be done twice. */
@Injectable()
export class Settling {
  constructor(
    private readonly database: Database,
    private readonly lines: AwayLines,
    private readonly batches: UpstreamBatches,
    private readonly settlements: Settlements,
    private readonly validation: OutputValidation,
    private readonly lanes: LanePlanner,
    private readonly cache: AnswerCache,
    private readonly metrics: Metrics,
  ) {}

  async settlePage(batch: UpstreamBatch): Promise<WaitMs> {
    const lines = await this.lines.nextToSettle(batch.id);
    if (lines.length === 0) {
      await this.batches.change(batch, { stage: stageAfterSettling(batch) });
      return 0;
    }
    const ended = await Promise.all(
      lines.map(async (line) => {
        const details = JSON.parse(line.details) as LineDetails;
        return { line, details, settlement: await this.settlementOf(batch, line, details) };
      }),
    );
    await this.settlements.settleAll(ended.map(({ settlement }) => settlement));
    const answered = ended.flatMap(({ details: { cache }, settlement: { jobId, attempt, verdict } }) =>
      cache && verdict.kind === 'answered' ? [{ ...cache, jobId, attempt }] : [],
    );
    if (answered.length > 0) await this.database.transaction((transaction) => this.cache.lead(transaction, answered));
    await this.lines.remove(lines);
    for (const { line, settlement } of ended) this.observe(batch, line, settlement);
    return 0;
  }

  private async settlementOf(
    { destination: { endpoint, model }, ending }: UpstreamBatch,
    { jobId, attempt, answer, shareNanos, body, department }: EndedLine,
    { additions, triedIfInvalid, validateOutput }: LineDetails,
  ): Promise<Settlement> {
    const costNanos = ending === 'withdrawn' || ending === 'refused' ? 0n : (shareNanos ?? undefined);
    if (answer === null) {
      const [cause, reason] = UNANSWERED[ending ?? 'lost'];
      return {
        jobId,
        attempt,
        costNanos,
        facts: {},
        verdict: { kind: 'returned', failure: { fault: cause, retry: 'free' }, reason },
      };
    }
    const { outcome, facts } = readRow(endpoint, answer);
    // The upstream names the variant, but reports and limits go by the model.
    const charge = { jobId, attempt, costNanos, facts: { ...facts, model } };
    if (outcome.failure)
      return { ...charge, verdict: { kind: 'returned', failure: outcome.failure, reason: 'upstream_failed' } };
    const [text = outcome.result] = ADAPTERS[endpoint].writing?.conceal?.(outcome.result, additions) ?? [];
    const asked = triedIfInvalid && {
      endpoint,
      request: JSON.parse(body) as InferenceRequest,
      caller: { department },
      validateOutput,
    };
    const {
      result,
      rawText: rawOutput,
      fault: invalid,
    } = asked ? await this.validation.validate(asked, text) : { result: text };
    if (invalid) {
      const triedModels = invalid.status >= 500 ? triedIfInvalid : [];
      return {
        ...charge,
        rawOutput,
        verdict: { kind: 'failed', failure: { fault: invalid, retry: 'never', triedModels } },
      };
    }
    const savedNanos = this.lanes.savedNanos(model, facts.usage, costNanos);
    return { ...charge, rawOutput, verdict: { kind: 'answered', result, savedNanos, keepsIfLate: true } };
  }

  private observe(
    { destination, remoteId }: UpstreamBatch,
    line: EndedLine,
    { facts, costNanos, verdict }: Settlement,
  ): void {
    const { model } = destination;
    const { operation } = ADAPTERS[destination.endpoint];
    this.metrics.tokens.add(facts.usage?.promptTokens ?? 0, { model, type: 'input' });
    this.metrics.tokens.add(facts.usage?.completionTokens ?? 0, { model, type: 'output' });
    const attributes = {
      'gen_ai.operation.name': operation,
      'gen_ai.provider.name': OPENROUTER,
      'gen_ai.request.model': model,
      'gen_ai.response.id': facts.generationId,
      'gen_ai.usage.input_tokens': facts.usage?.promptTokens,
      'gen_ai.usage.output_tokens': facts.usage?.completionTokens,
      'sluice.job.id': line.jobId,
      'sluice.attempt': line.attempt,
      'sluice.department': line.department,
      'sluice.upstream_batch.id': remoteId ?? undefined,
      'sluice.cost.usd': costNanos === undefined ? undefined : formatUsd(costNanos),
    };
    const startTime = new Date(line.createdAt.getTime() + clockSkewMs());
    endSpan(
      startSpan(`${operation} ${model}`, SpanKind.CLIENT, line.traceparent, attributes, { startTime }),
      verdict.kind === 'answered' ? undefined : verdict.failure?.fault.code,
    );
  }
}
