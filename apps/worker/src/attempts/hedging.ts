import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { SideAttempts } from '@sluice/jobs';
import { Planner } from '@sluice/routing';
import { finishesWithin } from '@sluice/runtime';
import { Breakers } from './breakers.js';
import { type EndedCall, type HeldCall, OUTRUN, type RunningCall } from '../calls/calls.js';
import { type Choice, ModelChooser } from './model-chooser.js';
import type { Relay } from '../calls/relay.js';

export interface Race {
  claimed: HeldCall & { choice: Choice };
  primary: RunningCall;
  relay: Relay;
  start: (held: HeldCall) => RunningCall;
}

export interface RaceResult {
  /** The call that decides what becomes of the job. */
  decisive: EndedCall;
  other?: Promise<EndedCall>;
}

/** Starts a second attempt beside one that is slow, and takes the first acceptable answer. */
@Injectable()
export class Hedging {
  private inFlight = 0;

  constructor(
    private readonly sideAttempts: SideAttempts,
    private readonly planner: Planner,
    private readonly breakers: Breakers,
    private readonly chooser: ModelChooser,
    private readonly settings: Settings,
  ) {}

  async race(race: Race): Promise<RaceResult> {
    const { claimed, primary, relay } = race;
    const isPrompt = await finishesWithin(claimed.routing.route?.hedge_after_ms ?? 0, primary.ended);
    if (isPrompt || relay.attempt !== undefined || this.inFlight >= this.settings.concurrency)
      return { decisive: await primary.ended };
    this.inFlight++;
    try {
      const held = await this.open(claimed);
      return held ? await this.decide(race, held) : { decisive: await primary.ended };
    } finally {
      this.inFlight--;
    }
  }

  private async open({ job, attempt, routing, choice }: Race['claimed']): Promise<HeldCall | undefined> {
    const model = this.chooser.forHedge(routing, choice);
    const plan = this.planner.planIfPossible(routing, model);
    if (!plan) return undefined;
    const number = await this.sideAttempts.open({
      ...plan,
      ...this.breakers.targetOf(routing, model),
      jobId: job.id,
      beside: attempt,
      kind: 'hedge',
      caller: job,
    });
    return number === undefined ? undefined : { job, attempt: number, kind: 'hedge', routing, plan };
  }

  private async decide({ primary, relay, start }: Race, held: HeldCall): Promise<RaceResult> {
    // The first call may have come through while the hold was being taken. No second one is then paid for.
    if (relay.attempt !== undefined || primary.hasAnswered()) {
      const unsent = {
        ...held,
        outcome: { billing: 'nothing', failure: OUTRUN },
        facts: {},
        costNanos: 0n,
        wasStopped: true,
      } as const;
      return { decisive: await primary.ended, other: Promise.resolve(unsent) };
    }
    const hedge = start(held);
    const rivalOf = (attempt: number | undefined): RunningCall => (attempt === held.attempt ? primary : hedge);
    relay.onTaken = (): void => rivalOf(relay.attempt).stop(OUTRUN);
    const wins = ({ attempt, outcome }: EndedCall): boolean =>
      relay.attempt === undefined ? !outcome.failure : relay.attempt === attempt;

    const first = await Promise.race([primary.ended, hedge.ended]);
    const rival = rivalOf(first.attempt);
    if (wins(first)) {
      rival.stop(OUTRUN);
      return { decisive: first, other: rival.ended };
    }
    const second = await rival.ended;
    // If both have failed, the job goes on as if there had been no hedge.
    const [decisive, other] = wins(second) || second.kind === 'primary' ? [second, first] : [first, second];
    return { decisive, other: Promise.resolve(other) };
  }
}
