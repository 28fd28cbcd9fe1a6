import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { Settlements, SideAttempts } from '@sluice/jobs';
import { BudgetPayers, Planner } from '@sluice/routing';
import { Log } from '@sluice/telemetry';
import { Breakers } from './breakers.js';
import { Calls, type HeldCall } from '../calls/calls.js';
import { settlementOf } from '../calls/charge.js';

/** Repeats answered requests on a route's shadow model. The caller neither waits for that, nor pays, nor sees it. */
@Injectable()
export class Shadows {
  private readonly running = new Set<Promise<void>>();

  constructor(
    private readonly calls: Calls,
    private readonly sideAttempts: SideAttempts,
    private readonly settlements: Settlements,
    private readonly planner: Planner,
    private readonly breakers: Breakers,
    private readonly payers: BudgetPayers,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  follow(answered: HeldCall): void {
    const shadow = answered.routing.route?.shadow;
    if (!shadow || Math.random() * 100 >= shadow.percent || this.running.size >= this.settings.concurrency) return;
    const run: Promise<void> = this.run(answered, shadow.budget)
      .catch((error: unknown) => this.log.outage('A shadow call was left out', error))
      .finally(() => this.running.delete(run));
    this.running.add(run);
  }

  async idle(): Promise<void> {
    await Promise.all(this.running);
  }

  private async run({ job, attempt: beside, routing: own }: HeldCall, budget: string): Promise<void> {
    const routing = this.planner.shadowOf(own);
    const plan = routing && this.planner.planIfPossible(routing, routing.chain[0]);
    if (!plan) return;
    const caller = await this.payers.cached(budget);
    const attempt = await this.sideAttempts.open({
      ...plan,
      ...this.breakers.targetOf(routing, plan.models[0]),
      jobId: job.id,
      beside,
      kind: 'shadow',
      caller,
    });
    if (attempt === undefined) return;
    const call = this.calls.start({ job, attempt, kind: 'shadow', payer: caller, routing, plan });
    try {
      const ended = await call.ended;
      await this.settlements.settle({ ...settlementOf(ended), rawOutput: ended.outcome.result ?? ended.rawOutput });
    } finally {
      call.letGo();
    }
  }
}
