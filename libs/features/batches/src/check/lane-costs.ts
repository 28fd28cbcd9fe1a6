import {
  type DirectReason,
  directReasonView,
  formatUsd,
  type Lane,
  type LaneEstimates,
  largest,
  type Nanos,
} from '@sluice/contracts';
import type { Workload } from '../deadlines/outlook.js';
import type { Costs, LinePrice } from './line-prices.js';

/** Why a line needs no call. A cache's entry can expire, so the worst case does not count on it. */
export type Spared = 'reused' | 'cached';

export function costsView({ likelyNanos, worstNanos }: Costs): LaneEstimates['direct'] {
  return { likely_usd: formatUsd(likelyNanos), worst_case_usd: formatUsd(worstNanos) };
}

/** Sums what a file's lines would cost in each lane, and in the lanes that they have chosen. */
export class LaneCosts {
  readonly chosen: Costs = { likelyNanos: 0n, worstNanos: 0n };
  readonly direct: Costs = { likelyNanos: 0n, worstNanos: 0n };
  readonly spared: Record<Spared, number> = { reused: 0, cached: 0 };
  hasEconomyLines = false;
  /** Under a smaller cap, some line could never run. */
  leastCapNanos: Nanos = 0n;
  private readonly economy: Costs = { likelyNanos: 0n, worstNanos: 0n };
  private readonly reasons = new Map<DirectReason, number>();
  private qualifying = 0;
  private readonly calls = { count: 0, tokens: 0, outputTokens: 0, holdNanos: 0n, model: '', upstream: '' };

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

  get workload(): Workload {
    const { count, tokens, outputTokens, holdNanos, model, upstream } = this.calls;
    const each = (total: number | Nanos): number => Math.ceil(Number(total) / count) || 0;
    return {
      ...{ model, upstream, reusableLines: this.spared.reused, holdNanos: Number(holdNanos) },
      ...{ lineNanos: each(this.direct.likelyNanos), lineTokens: each(tokens), outputTokens: each(outputTokens) },
    };
  }

  add(price: LinePrice, lane: Lane, spared?: Spared): void {
    if (spared) this.spared[spared]++;
    if (spared === 'reused') return;
    const { reason } = price;
    if (reason) this.reasons.set(reason, (this.reasons.get(reason) ?? 0) + 1);
    else this.qualifying++;
    for (const [total, costs] of [
      [this.direct, price.direct],
      [this.economy, price.economy],
      [this.chosen, price[lane]],
    ] as const) {
      if (!spared) total.likelyNanos += costs.likelyNanos;
      total.worstNanos += costs.worstNanos;
    }
    this.hasEconomyLines ||= lane === 'economy';
    if (spared) return;
    this.leastCapNanos = largest(this.leastCapNanos, price[lane].holdNanos);
    const { calls } = this;
    if (calls.count++ === 0) [calls.model, calls.upstream] = [price.model, price.upstream];
    calls.tokens += price.likelyTokens;
    calls.outputTokens += price.outputTokens;
    calls.holdNanos = largest(calls.holdNanos, price.direct.holdNanos);
  }
}
