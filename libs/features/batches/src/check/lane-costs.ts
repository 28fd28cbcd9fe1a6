import {
  type DirectReason,
  directReasonView,
  formatUsd,
  type Lane,
  type LaneEstimates,
  type Nanos,
} from '@sluice/contracts';
import type { LanePlanner, Plan, Routing } from '@sluice/routing';

interface Costs {
  likelyNanos: Nanos;
  worstNanos: Nanos;
}

function add(costs: Costs, likelyNanos: Nanos, worstNanos: Nanos): void {
  costs.likelyNanos += likelyNanos;
  costs.worstNanos += worstNanos;
}

export function costsView({ likelyNanos, worstNanos }: Costs): LaneEstimates['direct'] {
  return { likely_usd: formatUsd(likelyNanos), worst_case_usd: formatUsd(worstNanos) };
}

/** Sums what a file's lines would cost in each lane, and in the lanes that they have chosen. */
export class LaneCosts {
  readonly chosen: Costs = { likelyNanos: 0n, worstNanos: 0n };
  hasEconomyLines = false;
  private readonly direct: Costs = { likelyNanos: 0n, worstNanos: 0n };
  private readonly economy: Costs = { likelyNanos: 0n, worstNanos: 0n };
  private readonly reasons = new Map<DirectReason, number>();
  private qualifying = 0;

  /** Without `isEstimate`, a direct line is not planned twice, and the economy lane's worst case is not to be used. */
  constructor(
    private readonly lanes: LanePlanner,
    private readonly isEstimate: boolean,
  ) {}

  /** The part of the likely cost that the economy lane would take off the direct lines. */
  get savableShare(): number {
    return Number(this.chosen.likelyNanos - this.economy.likelyNanos) / Number(this.chosen.likelyNanos) || 0;
  }

  get view(): LaneEstimates {
    const reasons = [...this.reasons].flatMap(([code, requests]) => {
      const reason = directReasonView(code);
      return reason ? [{ ...reason, requests }] : [];
    });
    return {
      direct: costsView(this.direct),
      economy: { ...costsView(this.economy), qualifying_requests: this.qualifying, direct_reasons: reasons },
    };
  }

  async count(routing: Routing, direct: Plan, lane: Lane): Promise<void> {
    const planned = this.isEstimate || lane === 'economy' ? await this.lanes.plan(routing, direct) : undefined;
    const discount = this.lanes.discount(routing, direct);
    const reason = discount.service ? planned?.reason : discount.reason;
    const priceShare = discount.service && !reason ? discount.priceShare : 1;
    const likelyNanos = BigInt(Math.round(Number(direct.likelyNanos) * priceShare));
    const { holdNanos } = planned?.plan ?? direct;
    if (reason) this.reasons.set(reason, (this.reasons.get(reason) ?? 0) + 1);
    else this.qualifying++;
    add(this.direct, direct.likelyNanos, direct.holdNanos);
    add(this.economy, likelyNanos, holdNanos);
    this.hasEconomyLines ||= lane === 'economy';
    if (lane === 'direct') add(this.chosen, direct.likelyNanos, direct.holdNanos);
    else add(this.chosen, likelyNanos, holdNanos);
  }
}
