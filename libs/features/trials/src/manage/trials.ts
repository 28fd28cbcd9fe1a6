import { Injectable } from '@nestjs/common';
import {
  ApiError,
  badRequest,
  type Caller,
  fault,
  mergeTags,
  type Nanos,
  parseTags,
  parseUsd,
  type Reach,
  type TrialEstimate,
  type TrialInput,
  type TrialView,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { KeyHolders, Policies } from '@sluice/identity';
import { DepartmentBounds, Groups, type NewGroup, tooLate } from '@sluice/jobs';
import { Receivers } from '@sluice/notify/webhooks';
import { FairSemaphore } from '@sluice/runtime';
import type { Reader } from '../inputs/route-calls.js';
import { addRows } from '../row-store.js';
import { TrialFeature } from './trial-feature.js';
import { type TrialPlan, TrialPlans } from './trial-plans.js';
import { TrialQueries, trialView } from './trial-queries.js';

const MAX_OPEN_TRIALS = 20;
/** Each has its whole input in memory. */
const PLANS_AT_ONCE = 2;

const ADD = statement('add_trial', 'INSERT INTO trials (id, route, design) VALUES ($id, $route, $design)');

export interface TrialOrigin extends Pick<NewGroup, 'idempotencyKey' | 'requestHash' | 'traceparent' | 'tags'> {
  /** For a trial on stored calls. */
  reader?: Reader;
}

/** What a trial's owner can do with it. The work itself is the driver's. */
@Injectable()
export class Trials {
  private readonly turns = new FairSemaphore(PLANS_AT_ONCE, 'trials to prepare');

  constructor(
    private readonly database: Database,
    private readonly plans: TrialPlans,
    private readonly queries: TrialQueries,
    private readonly feature: TrialFeature,
    private readonly groups: Groups,
    private readonly bounds: DepartmentBounds,
    private readonly keys: KeyHolders,
    private readonly policies: Policies,
    private readonly receivers: Receivers,
  ) {}

  estimate(input: TrialInput, caller: Caller, origin: TrialOrigin): Promise<TrialEstimate> {
    return this.turns.use(caller, async () => (await this.planOf(input, caller, origin)).estimate);
  }

  /** A new trial is not read back, since an error would make its caller send it again, and pay twice. */
  async start(input: TrialInput, caller: Caller, reach: Reach, origin: TrialOrigin): Promise<TrialView> {
    const earlierId = await this.groups.findEarlier('trial', caller.user, origin);
    if (earlierId) return this.queries.get(earlierId, reach);
    await this.assertRoomFor(caller);
    if (input.webhook_url) await this.receivers.prepareFor(caller.user, input.webhook_url);
    const { max_cost_usd: capNanos, metadata } = input;
    const view = await this.turns.use(caller, async () => {
      const { design, rows, estimate } = await this.planOf(input, caller, origin);
      if (capNanos != null && capNanos < (parseUsd(estimate.least_cap_usd) ?? 0n))
        throw badRequest(
          'cap_too_small',
          `The cap is too small. One call must be able to hold $${estimate.least_cap_usd}.`,
          'max_cost_usd',
        );
      const route = design.volume ? (design.candidates[0]?.model ?? null) : null;
      const shared = {
        ...origin,
        capNanos,
        webhookUrl: input.webhook_url,
        tags: this.tagsOf(input, caller, origin),
        metadata: metadata && JSON.stringify(metadata),
      };
      const group = await this.groups.add('trial', caller, shared, (transaction, id) => {
        transaction.send(ADD, { id, route, design: JSON.stringify(design) });
        addRows(transaction, id, rows);
        this.feature.wake(transaction);
      });
      const own = { route, design, stage: 'answering', doneRows: 0, findings: null, error: null };
      return group && trialView({ ...group, ...own }, { costNanos: 0n, capNanos: capNanos ?? undefined, openJobs: 0 });
    });
    return view ?? this.start(input, caller, reach, origin);
  }

  /** Calls in flight finish, and the report is made from the answers so far. */
  async cancel(id: string, reach: Reach): Promise<TrialView> {
    await this.groups.end((await this.queries.row(id, reach)).id, 'cancelled');
    const trial = await this.queries.row(id, reach);
    if (trial.outcome !== 'cancelled') throw tooLate(trial, 'cancelled');
    return this.queries.get(id, reach);
  }

  async setPaused(id: string, paused: boolean, reach: Reach): Promise<TrialView> {
    await this.groups.setPaused(await this.queries.row(id, reach), paused);
    return this.queries.get(id, reach);
  }

  async setCap(id: string, capNanos: Nanos, reach: Reach): Promise<TrialView> {
    await this.groups.setCap(await this.queries.row(id, reach), capNanos);
    return this.queries.get(id, reach);
  }

  private async planOf(input: TrialInput, caller: Caller, origin: TrialOrigin): Promise<TrialPlan> {
    const tags = parseTags(this.tagsOf(input, caller, origin));
    return this.plans.of(input, { caller, reach: await this.keys.reachOfWork(caller), tags, reader: origin.reader });
  }

  private tagsOf({ metadata }: TrialInput, { keyId }: Caller, { tags }: TrialOrigin): string | undefined {
    return mergeTags(metadata ?? undefined, parseTags(tags), this.policies.tagsOf(keyId));
  }

  private async assertRoomFor(caller: Caller): Promise<void> {
    await this.bounds.assertRoomFor(caller);
    const open = await this.database.prisma.group.count({
      where: { kind: 'trial', userSlug: caller.user, finishedAt: null },
    });
    if (open < MAX_OPEN_TRIALS) return;
    const message = `You have ${MAX_OPEN_TRIALS} unfinished trials, which is the most allowed.`;
    throw new ApiError(fault(429, 'backlog_full', message), { 'retry-after': '60' });
  }
}
