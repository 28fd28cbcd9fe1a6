import { Injectable } from '@nestjs/common';
import type { CacheUse } from '@sluice/jobs/cache';
import { Settings } from '@sluice/config';
import { nowMs } from '@sluice/contracts';
import { Departures } from '@sluice/economy';
import { type Detachment, type QueuedJob, Settlements, type Verdict } from '@sluice/jobs';
import { Documents } from '@sluice/prompts';
import { validatesOutput } from '@sluice/prompts/validation';
import { firstGroup, type LanePlan, LanePlanner, Planner, type Routing } from '@sluice/routing';
import { Calls, type EndedCall, type HeldCall } from '../calls/calls.js';
import { settlementOf } from '../calls/charge.js';
import { type Outgoing, outgoing } from '../calls/exchange.js';

const MOST_FLEX_ATTEMPTS = 3;
/** No batch calls a lone job back, so its deadline must leave the upstream the whole day that it may take. */
const UPSTREAM_WINDOW_MS = 24 * 3_600_000;

/** What to count as tried if this model's answer is no good. Empty if that leaves no other. */
function triedAfter({ triedModels }: QueuedJob, { chain }: Routing, modelId: string): string[] {
  const tried = [...triedModels, modelId];
  return chain.every(({ id }) => tried.includes(id)) ? [] : tried;
}

/** The attempts that are made at an economy price. They get no hedge and no shadow, and tell the breakers nothing. */
@Injectable()
export class EconomyAttempts {
  constructor(
    private readonly planner: Planner,
    private readonly lanes: LanePlanner,
    private readonly departures: Departures,
    private readonly calls: Calls,
    private readonly settlements: Settlements,
    private readonly documents: Documents,
    private readonly settings: Settings,
  ) {}

  async plan(job: QueuedJob, routing: Routing): Promise<LanePlan> {
    const [first = routing.chain[0], ...others] = routing.chain.filter(({ id }) => !job.triedModels.includes(id));
    const direct = this.planner.plan(routing, firstGroup([first, ...others], routing));
    if (job.isHurried) return { plan: direct, reason: 'deadline' };
    if (job.finishBy) return this.lanes.plan(routing, direct, job.finishBy.getTime() - UPSTREAM_WINDOW_MS - nowMs());
    const expiresAt = job.hasDeadline ? undefined : job.groupExpiresAt;
    return this.lanes.plan(routing, direct, (expiresAt?.getTime() ?? Infinity) - nowMs());
  }

  /** A line is stored by its claim, so its files are read before that. */
  async textOf(routing: Routing, { plan }: LanePlan): Promise<Outgoing> {
    const { body, additions } = outgoing(routing, plan, this.settings);
    return { body: (await this.documents.fill(body, routing)).join(''), additions };
  }

  lineFor(
    job: QueuedJob,
    routing: Routing,
    { plan, provider }: LanePlan,
    { body, additions }: Outgoing,
    cache: CacheUse | undefined,
  ): Detachment {
    const [{ id: model }] = plan.models;
    const triedIfInvalid = validatesOutput(routing) ? triedAfter(job, routing, model) : undefined;
    const details = { additions, cache, triedIfInvalid, validateOutput: routing.validateOutput };
    const line = this.departures.lineFor({ routing, model, provider, body, likelyNanos: plan.likelyNanos, details });
    return Object.assign(line, { hasDeadline: job.hasDeadline });
  }

  async callAtFlex(held: HeldCall): Promise<void> {
    const call = this.calls.start({ ...held, isFlex: true });
    try {
      const ended = await call.ended;
      await this.settlements.settle(settlementOf(ended, this.verdictOn(ended)));
    } finally {
      call.letGo();
    }
  }

  private verdictOn({ job, attempt, routing, plan, outcome, facts, costNanos, wasStopped }: EndedCall): Verdict {
    const { failure, billing } = outcome;
    const [{ id }] = plan.models;
    if (!failure) {
      const savedNanos = this.lanes.savedNanos(id, facts.usage, costNanos);
      return { kind: 'answered', result: outcome.result, savedNanos: savedNanos > 0n ? savedNanos : undefined };
    }
    if (wasStopped) return { kind: 'failed', failure };
    // An answer that was not the JSON asked for is no fault of the tier's.
    if (billing === 'tokens')
      return {
        kind: 'failed',
        failure: { ...failure, triedModels: failure.fault.status >= 500 ? triedAfter(job, routing, id) : [] },
      };
    const mayTryAgain = failure.retry !== 'never' && billing !== 'unknown' && attempt < MOST_FLEX_ATTEMPTS;
    return mayTryAgain
      ? { kind: 'failed', failure: { ...failure, retry: 'free' } }
      : { kind: 'returned', failure, reason: 'flex_failed' };
  }
}
