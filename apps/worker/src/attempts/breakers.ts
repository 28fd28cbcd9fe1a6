import { Injectable } from '@nestjs/common';
import type { PricedModel } from '@sluice/routing/pricing';
import type { Routing } from '@sluice/routing';
import { type CallTarget, modelAccessId, Outages } from '@sluice/jobs/throttling';
import { type Blame, type BlamedCall, isUnusual, narrowsProviders, type Party, UpstreamKeys } from '@sluice/upstream';
import { LRUCache } from 'lru-cache';

const PASSED_OVER = { code: 'model_passed_over', message: 'OpenRouter keeps answering with a fallback instead.' };
const PASSED_OVER_JOBS = 10;

/** A call that has ended, as the breakers hear of it. */
export interface Trial {
  jobId: string;
  routing: Routing;
  models: Routing['chain'];
  /** The outages that were known when the call began. A success ends these, but none that began during it. */
  probed: string[];
}

export function blamedCall(
  { request, requestText, route, documents }: Routing,
  { id, upstream }: PricedModel,
): BlamedCall {
  const requestLength = requestText.length + (documents?.addedBytes ?? 0);
  return { upstream, model: id, request, requestLength, routePreferences: route?.provider };
}

/** Says which outages stand in a call's way, and tells the fleet's circuit breakers what calls have found. */
@Injectable()
export class Breakers {
  /** Outages of models, each with a department that has met it in this worker. */
  private readonly witnessed = new LRUCache<string, true>({ max: 10_000 });

  constructor(
    private readonly outages: Outages,
    private readonly keys: UpstreamKeys,
  ) {}

  get areAllClosed(): boolean {
    return this.outages.areNone;
  }

  targetOf({ caller: { department }, route }: Routing, { id, upstream }: PricedModel): CallTarget {
    const access = modelAccessId(id, {
      department: this.keys.accountOf(upstream, department) === upstream ? undefined : department,
      route: route?.provider && narrowsProviders(route.provider) ? route.id : undefined,
    });
    return { upstream, model: id, access };
  }

  outagesOf(routing: Routing, model: PricedModel): string[] {
    return Object.values(this.partsOf(routing, model)).filter((id) => this.outages.has(id));
  }

  /** Whether a call could be made now, if only as a probe. */
  isWorthTrying(routing: Routing, model: PricedModel): boolean {
    return this.binding(routing, model).every((id) => this.outages.isProbeDue(id));
  }

  /** The same, and takes the probes that it needs. */
  async mayTry(routing: Routing, model: PricedModel): Promise<boolean> {
    if (!this.isWorthTrying(routing, model)) return false;
    for (const id of this.binding(routing, model)) if (!(await this.outages.takeProbe(id))) return false;
    return true;
  }

  async noteAnswer({ jobId, routing, models, probed }: Trial, answeredBy: string | undefined): Promise<void> {
    const [primary] = models;
    const model = models.find(({ id }) => id === answeredBy) ?? primary;
    if (model === primary && this.outages.areNone && !this.outages.hasStreaks) return;
    const working = Object.values(this.partsOf(routing, model));
    // Fallbacks share the blame for a failed call, so they are cleared by a good one, although they were not needed.
    for (const one of models.slice(models.indexOf(model)))
      for (const id of Object.values(this.partsOf(routing, one))) this.outages.endStreak(id);
    await this.outages.end(probed.filter((id) => working.includes(id)));
    const passedOver = this.partsOf(routing, primary).model;
    if (working.includes(passedOver) || isUnusual(blamedCall(routing, primary))) return;
    await this.outages.noteFailure(passedOver, jobId, PASSED_OVER, PASSED_OVER_JOBS);
    this.witness(passedOver, routing);
  }

  /** True if the failure belongs to an outage. */
  async noteFailure(
    { jobId, routing, models, probed }: Trial,
    code: string,
    { party, outage, retry }: Blame,
  ): Promise<boolean> {
    const parts = this.partsOf(routing, models[0]);
    const ofModels = models.map((model) => this.partsOf(routing, model).model);
    if (party !== 'upstream') await this.outages.end(probed.filter((id) => id === parts.upstream));
    const blamed = party === 'model' || party === 'request' ? ofModels : [parts[party]];
    if (outage)
      for (const id of blamed)
        await this.outages.noteFailure(id, jobId, { code, message: outage.message }, outage.jobs);
    // A request that can begin no outage may still have met one.
    else if (party !== 'request' || retry !== 'counted') return false;
    for (const id of blamed) this.witness(id, routing);
    return blamed.every((id) => this.outages.has(id));
  }

  /**
   * A model's outage binds a department only once one of its own calls has met it. So requests that fail for a reason
   * that `blame` cannot see keep nobody else from a healthy model, and a true outage costs each department one try.
   */
  private binding(routing: Routing, model: PricedModel): string[] {
    const ofModel = this.partsOf(routing, model).model;
    return this.outagesOf(routing, model).filter(
      (id) => id !== ofModel || this.witnessed.has(this.witnessKey(id, routing)),
    );
  }

  private witness(id: string, routing: Routing): void {
    if (this.outages.has(id)) this.witnessed.set(this.witnessKey(id, routing), true);
  }

  private witnessKey(id: string, { caller }: Routing): string {
    return `${caller.department} ${this.outages.get(id)?.since.getTime() ?? 0} ${id}`;
  }

  private partsOf(routing: Routing, model: PricedModel): Record<Exclude<Party, 'request'>, string> {
    return {
      upstream: `upstream/${model.upstream}`,
      account: `account/${this.keys.accountOf(model.upstream, routing.caller.department)}`,
      model: this.targetOf(routing, model).access,
    };
  }
}
