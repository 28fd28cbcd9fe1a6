import { Injectable } from '@nestjs/common';
import type { Nanos } from '@sluice/contracts';
import type { PricedModel } from '../pricing/index.js';
import { Log } from '@sluice/telemetry';
import type { CallFacts, Outcome } from '@sluice/upstream';
import { Catalogue } from '../catalogue/catalogue.js';
import { MeasuredPrompts } from './measured-prompts.js';
import { Overruns } from './overruns.js';
import type { Plan } from '../plan.js';
import { ProviderOffers } from '../catalogue/provider-offers.js';
import type { Routing } from '../routing.js';

/** Some providers report no prompt tokens, or only the uncached ones. No text is packed more densely than this. */
const MOST_BYTES_PER_TOKEN = 16;

export interface PlannedCall {
  job: { createdAt: Date };
  routing: Routing;
  plan: Plan;
  outcome: Outcome;
  facts: CallFacts;
  costNanos: Nanos | undefined;
}

/** Lets what a call has shown correct the holds of later ones. */
@Injectable()
export class Calibration {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly offers: ProviderOffers,
    private readonly overruns: Overruns,
    private readonly measured: MeasuredPrompts,
    private readonly log: Log,
  ) {}

  /** To be awaited before the caller has its answer, and so before its next call. Never throws. */
  async learnFrom(call: PlannedCall): Promise<void> {
    const { plan, outcome, routing, costNanos = 0n } = call;
    if (outcome.failure?.fault.status === 404) for (const { listedId } of plan.models) this.offers.doubt(listedId);
    try {
      // What one caller's preset has cost says nothing of the model, and must not raise the others' holds.
      if (costNanos > plan.holdNanos && !plan.hold.unbounded) await this.noteOverrun(call, costNanos - plan.holdNanos);
      if (routing.conversation && !outcome.failure && !plan.hold.unbounded)
        await this.noteCount(call, routing.conversation.digest);
    } catch (error) {
      this.log.outage("A call's cost or length could not be kept for later holds", error);
    }
  }

  private noteOverrun(call: PlannedCall, excessNanos: Nanos): Promise<void> {
    const { terms, load } = call.plan.hold;
    const { listedId } = this.answerer(call) ?? call.plan.models[0];
    const alreadyNanos = terms.find(({ name }) => name === 'overrun')?.nanos ?? 0n;
    // A quarter more, so that a call which is only a little dearer does not overrun again.
    return this.overruns.note(listedId, load, alreadyNanos + (excessNanos * 5n) / 4n);
  }

  private async noteCount(call: PlannedCall, digest: string): Promise<void> {
    const { job, routing, plan, facts } = call;
    const { load, promptTokens: boundTokens, textBytes } = plan.hold;
    const counted = facts.usage?.promptTokens ?? 0;
    const model = this.answerer(call);
    // A router has no prices of its own, and chooses another model, with another count, each time.
    if (!model || !this.catalogue.current.find(model.id)?.prices || counted * MOST_BYTES_PER_TOKEN < textBytes) return;
    // With server tools, the count is the sum of several turns.
    const tokens = load === 'server_tools' ? Math.min(counted, boundTokens) : counted;
    await this.measured.note(routing.caller.user, digest, model.listedId, tokens, job.createdAt);
  }

  private answerer({ plan: { models }, facts }: PlannedCall): PricedModel | undefined {
    if (models.length === 1) return models[0];
    const listedId = this.catalogue.current.find(facts.model ?? '')?.listedId;
    return models.find((model) => model.listedId === listedId);
  }
}
