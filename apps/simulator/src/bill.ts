const MAX_KEPT_CALLS = 200_000;

export interface BilledCall {
  id: string;
  model: string;
  promptTokens: number;
  completionTokens: number;
  costNanos: number;
  cancelled: boolean;
  endedAtMs: number;
}

/** What the simulated account owes. Its totals cover all calls; single calls are kept for the latest only. */
export class Bill {
  totalNanos = 0;
  billedCalls = 0;
  readonly calls = new Map<string, BilledCall>();

  add(call: BilledCall): void {
    this.totalNanos += call.costNanos;
    this.billedCalls++;
    this.calls.set(call.id, call);
    if (this.calls.size < 2 * MAX_KEPT_CALLS) return;
    for (const id of this.calls.keys().take(MAX_KEPT_CALLS)) this.calls.delete(id);
  }
}

export function generationOf(call: BilledCall): object {
  return {
    id: call.id,
    model: call.model,
    provider_name: 'Simulator',
    total_cost: call.costNanos / 1e9,
    is_byok: false,
    cancelled: call.cancelled,
    native_tokens_prompt: call.promptTokens,
    native_tokens_completion: call.completionTokens,
  };
}
