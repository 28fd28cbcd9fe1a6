import { Injectable } from '@nestjs/common';
import { nowMs } from '@sluice/contracts';
import type { AttemptFailure, QueuedJob } from '@sluice/jobs';
import type { PricedModel } from '@sluice/routing/pricing';
import { firstGroup, type Routing } from '@sluice/routing';
import { Log } from '@sluice/telemetry';
import { blame } from '@sluice/upstream';
import { blamedCall, Breakers } from './breakers.js';
import type { EndedCall } from '../calls/calls.js';

/** A waiting caller rides out an outage for this long, and is then told. */
const CALLERS_PATIENCE_MS = 30_000;

/** The models for one attempt. */
export interface Choice {
  models: Routing['chain'];
  /** Those of the chain that are still untried after these. */
  rest: PricedModel[];
  tried: string[];
  /** Set if no model can be called now. */
  outage?: string;
  /** The outages that were known when the call began. */
  probed: string[];
}

/** Only the models up to the one that answered have had their chance. Empty if that was the last of the chain. */
function triedUpTo(answeredBy: string | undefined, { models, rest, tried }: Choice): string[] {
  const place = models.findIndex(({ id }) => id === answeredBy);
  const count = Math.max(place, 0) + 1;
  return count === models.length + rest.length ? [] : [...tried, ...models.slice(0, count).map(({ id }) => id)];
}

/** Walks a job along its chain of models, and round the outages. */
@Injectable()
export class ModelChooser {
  constructor(
    private readonly breakers: Breakers,
    private readonly log: Log,
  ) {}

  async choose(job: QueuedJob, routing: Routing): Promise<Choice> {
    if (this.breakers.areAllClosed && job.triedModels.length === 0) {
      const models = firstGroup(routing.chain, routing);
      return { models, rest: routing.chain.slice(models.length), tried: [], probed: [] };
    }
    const untried = routing.chain.filter(({ id }) => !job.triedModels.includes(id));
    const outagesOf = (model: PricedModel): string[] => this.breakers.outagesOf(routing, model);
    const choiceOf = (first: PricedModel, others: PricedModel[], tried: string[]): Choice => {
      const probed = outagesOf(first);
      const usable = others.filter((model) => outagesOf(model).every((id) => probed.includes(id)));
      const models = firstGroup([first, ...usable], routing);
      return { models, rest: others.filter((model) => !models.includes(model)), tried, probed };
    };
    for (const [candidates, tried] of [
      [untried, job.triedModels],
      [routing.chain, []],
    ] as [PricedModel[], string[]][]) {
      for (const [index, model] of candidates.entries()) {
        if (await this.breakers.mayTry(routing, model)) return choiceOf(model, candidates.slice(index + 1), tried);
      }
    }
    const [primary, ...others] = routing.chain;
    // A caller who is waiting tries anyway, so that it can be told what is wrong.
    return { ...choiceOf(primary, others, []), outage: job.replyTo === null ? outagesOf(primary)[0] : undefined };
  }

  /** With no other model, it is the same one, which the upstream may give to another provider. */
  forHedge(routing: Routing, { models: [first, ...fallbacks], rest }: Choice): PricedModel {
    return [...fallbacks, ...rest].find((model) => this.breakers.outagesOf(routing, model).length === 0) ?? first;
  }

  /** Tells the breakers how a call ended, and says where its job goes on if it failed. */
  async afterCall(choice: Choice, ended: EndedCall): Promise<AttemptFailure | undefined> {
    const { job, routing, plan, facts } = ended;
    const { failure, billing } = ended.outcome;
    const trial = { jobId: job.id, routing, models: plan.models, probed: choice.probed };
    // An answer that was not the JSON asked for still shows that its model is up.
    if (!failure || billing === 'tokens') {
      await this.breakers.noteAnswer(trial, facts.model).catch(this.unnoted);
      return failure && { ...failure, triedModels: failure.fault.status >= 500 ? triedUpTo(facts.model, choice) : [] };
    }
    const blamed = blame(failure, blamedCall(routing, plan.models[0]));
    const inOutage = await this.breakers.noteFailure(trial, failure.fault.code, blamed).catch(this.unnoted);
    if (choice.rest.some((model) => this.breakers.isWorthTrying(routing, model)))
      return { ...failure, triedModels: [...choice.tried, ...choice.models.map(({ id }) => id)] };
    const last = { ...failure, retry: blamed.retry, triedModels: [] };
    // A call that may have been billed always counts, or an outage could spend a budget on nothing.
    if (!inOutage || billing === 'unknown') return last;
    if (job.replyTo === null) return { ...last, retry: 'free', awaitsAdmin: blamed.party === 'account' };
    const isWorthWaiting = blamed.retry !== 'never' && nowMs() - job.createdAt.getTime() < CALLERS_PATIENCE_MS;
    if (isWorthWaiting) return { ...last, retry: 'free', retryAfterMs: Math.max(failure.retryAfterMs ?? 0, 1000) };
    return { ...last, retry: 'never', fault: { ...failure.fault, retry_after_seconds: 30 } };
  }

  private readonly unnoted = (error: unknown): false => {
    this.log.outage('A circuit breaker could not be updated', error);
    return false;
  };
}
