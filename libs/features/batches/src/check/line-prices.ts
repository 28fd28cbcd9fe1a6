import { Injectable } from '@nestjs/common';
import type { DirectReason, Lane, Nanos } from '@sluice/contracts';
import { Policies } from '@sluice/identity';
import { worstAwayNanos, worstDirectNanos } from '@sluice/jobs';
import { type CacheUse, cacheUseOf } from '@sluice/jobs/cache';
import { LanePlanner, type Plan, Planner, type Routing } from '@sluice/routing';
import { LIKELY_OUTPUT_TOKENS } from '@sluice/routing/pricing';

export interface Costs {
  likelyNanos: Nanos;
  worstNanos: Nanos;
}

/** What one line would take. It refers to nothing of the request, so that many can be kept. */
export interface LinePrice extends Record<Lane, Costs & { holdNanos: Nanos }> {
  /** Why it would run directly even in the economy lane. */
  reason: DirectReason | undefined;
  model: string;
  upstream: string;
  likelyTokens: number;
  outputTokens: number;
  /** The prompt's part of its likely direct cost. Only a sample needs it. */
  inputNanos: Nanos;
  cache: CacheUse | undefined;
}

export interface PriceOptions {
  /** Without it, a direct line is not planned twice, and its worst case in the economy lane is not to be used. */
  isEstimate?: boolean;
  isSampled?: boolean;
  /** How long the upstream's batch service may take. */
  timeLeftMs: number;
}

@Injectable()
export class LinePrices {
  constructor(
    private readonly planner: Planner,
    private readonly lanes: LanePlanner,
    private readonly policies: Policies,
  ) {}

  async of(routing: Routing, plan: Plan, lane: Lane, options: PriceOptions): Promise<LinePrice> {
    const { isEstimate, isSampled, timeLeftMs } = options;
    const { likelyNanos, likelyTokens, holdNanos, hold, upstream } = plan;
    const planned = isEstimate || lane === 'economy' ? await this.lanes.plan(routing, plan, timeLeftMs) : undefined;
    const discount = this.lanes.discount(routing, plan);
    const reason = discount.service ? planned?.reason : discount.reason;
    const priceShare = discount.service && !reason ? discount.priceShare : 1;
    const worstNanos = worstDirectNanos(this.planner, routing, plan);
    return {
      direct: { likelyNanos, worstNanos, holdNanos },
      economy: {
        likelyNanos: BigInt(Math.round(Number(likelyNanos) * priceShare)),
        worstNanos: worstNanos + worstAwayNanos(planned),
        holdNanos: planned?.plan.holdNanos ?? holdNanos,
      },
      reason,
      model: plan.models[0].id,
      upstream,
      likelyTokens,
      outputTokens: Math.min(hold.capTokens, LIKELY_OUTPUT_TOKENS),
      inputNanos: isSampled ? hold.withCap(0).likelyNanos : 0n,
      cache: routing.media
        ? undefined
        : cacheUseOf(routing, null, this.policies.retentionOf(routing.caller.department)),
    };
  }
}
