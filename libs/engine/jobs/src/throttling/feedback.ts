import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { type Caller, nowMs, type Usage } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import type { CallTarget } from './call-target.js';
import { Meters } from './meters.js';

const GATHER_MS = 50;

const ENSURE_METERS = statement(
  'ensure_meters',
  'INSERT INTO rate_limits (id) SELECT unnest($ids::text[]) ORDER BY 1 ON CONFLICT DO NOTHING',
);

/** Counts events in the last second, from the counts of this second and the one before. */
class RecentCount {
  private second = 0;
  private counts = { now: 0, before: 0 };

  add(amount: number): number {
    const seconds = nowMs() / 1000;
    const passed = Math.floor(seconds) - this.second;
    if (passed > 0) this.counts = { now: 0, before: passed === 1 ? this.counts.now : 0 };
    this.second += passed;
    this.counts.now += amount;
    return this.counts.now + this.counts.before * (1 - (seconds % 1));
  }
}

export interface CallEnd {
  usage: Usage | undefined;
  /** It got 429, and so used no tokens. */
  wasLimited: boolean;
  /** That was no fault of the request's. */
  slowsPace: boolean;
}

/** Tells the fleet's meters what calls turned out to be: their true tokens, and the upstream's 429s. */
@Injectable()
export class Feedback implements OnModuleDestroy {
  private readonly routine: Routine;
  private readonly starts = new Map<string, RecentCount>();
  private readonly refusals = new Map<string, RecentCount>();
  private limited = new Map<string, number>();
  private extraTokens = new Map<string, number>();

  constructor(
    private readonly database: Database,
    private readonly meters: Meters,
    log: Log,
  ) {
    this.routine = new Routine('Updating rate limits', log, () => this.flush());
  }

  /** Returns the function to call at its end. */
  callStarted(caller: Caller, call: CallTarget, likelyTokens: number): (end: CallEnd) => void {
    const paceId = this.meters.paceIdOf(call);
    countIn(this.starts, paceId, 1);
    return ({ wasLimited, slowsPace, usage }) => {
      const tokens = usage ? usage.promptTokens + usage.completionTokens : wasLimited ? 0 : likelyTokens;
      for (const id of this.meters.idsFor(caller, call))
        if (this.meters.countsTokens(id)) addTo(this.extraTokens, id, tokens - likelyTokens);
      if (slowsPace) {
        addTo(this.limited, paceId, 1);
        countIn(this.refusals, paceId, 1);
      }
      if (this.limited.size + this.extraTokens.size > 0) this.routine.within(GATHER_MS);
    };
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async flush(): Promise<void> {
    const { limited, extraTokens } = this;
    this.limited = new Map();
    this.extraTokens = new Map();
    const isNew = await this.database.transaction(async (transaction) => {
      if (limited.size > 0) transaction.send(ENSURE_METERS, { ids: [...limited.keys()] });
      const meters = await this.meters.lock(transaction, [...limited.keys(), ...extraTokens.keys()]);
      for (const [id, meter] of meters) {
        meter.state.tokens -= extraTokens.get(id) ?? 0;
        const count = meter.state.pace ? limited.get(id) : limited.has(id) && countIn(this.refusals, id, 0);
        if (count) meter.noteLimited(count, countIn(this.starts, id, 0));
      }
      this.meters.write(transaction, meters);
      return [...meters.values()].some((meter) => !meter.isIdle && !this.meters.has(meter.id));
    });
    if (isNew) await this.meters.changed();
  }
}

function addTo(totals: Map<string, number>, id: string, amount: number): void {
  totals.set(id, (totals.get(id) ?? 0) + amount);
}

function countIn(counts: Map<string, RecentCount>, id: string, amount: number): number {
  const count = counts.get(id) ?? new RecentCount();
  counts.set(id, count);
  return count.add(amount);
}
