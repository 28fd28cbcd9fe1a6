import { Injectable } from '@nestjs/common';
import { Notices, Settlements, type Verdict } from '@sluice/jobs';
import { AwayVideos } from '@sluice/media';
import { validatesOutput } from '@sluice/prompts/validation';
import { ResponseEvents } from '@sluice/responses';
import { SpanKind, startSpan } from '@sluice/telemetry';
import { Calls, type EndedCall, type HeldCall, type RunningCall } from '../calls/calls.js';
import { settlementOf } from '../calls/charge.js';
import { Hedging } from './hedging.js';
import { type Choice, ModelChooser } from './model-chooser.js';
import { Relay } from '../calls/relay.js';
import { Shadows } from './shadows.js';

const NO_RETRY = { retry: 'never', triedModels: undefined } as const;

export interface ClaimedAttempt extends HeldCall {
  choice: Choice;
}

/** Makes the call that a claim has paid a hold for, and settles it. */
@Injectable()
export class Attempts {
  constructor(
    private readonly calls: Calls,
    private readonly hedging: Hedging,
    private readonly shadows: Shadows,
    private readonly settlements: Settlements,
    private readonly notices: Notices,
    private readonly chooser: ModelChooser,
    private readonly videos: AwayVideos,
    private readonly events: ResponseEvents,
  ) {}

  async make(claimed: ClaimedAttempt): Promise<void> {
    const { job, routing } = claimed;
    const relay = new Relay(job, this.notices, this.events.logFor(job, claimed.attempt));
    const running: RunningCall[] = [];
    const start = (held: HeldCall): RunningCall => {
      // An answer that may yet be refused is not passed on. The gateway streams it once it is stored.
      const call = this.calls.start(
        held,
        validatesOutput(routing) ? undefined : (chunks, headers) => relay.send(held.attempt, chunks, headers),
      );
      running.push(call);
      return call;
    };
    try {
      const primary = start(claimed);
      const { decisive, other } =
        routing.route?.hedge_after_ms && !routing.media
          ? await this.hedging.race({ claimed, primary, relay, start })
          : { decisive: await primary.ended, other: undefined };
      // In this order: once the job has been moved on, the other call is only charged.
      await this.conclude(claimed, decisive, relay);
      if (!decisive.outcome.failure && !routing.media) this.shadows.follow(claimed);
      const loser = await other;
      if (loser) await this.settlements.settle(settlementOf(loser));
    } finally {
      for (const call of running) call.letGo();
    }
  }

  private async conclude({ job, attempt, choice }: ClaimedAttempt, ended: EndedCall, relay: Relay): Promise<void> {
    const { outcome } = ended;
    if (!outcome.failure) relay.send(ended.attempt, []);
    const failure = ended.wasStopped ? outcome.failure : await this.chooser.afterCall(choice, ended);
    await relay.log?.written();
    if (job.endpoint === '/v1/videos' && !outcome.failure) return this.videos.leave(job, attempt, outcome.result);

    const span = startSpan('settle', SpanKind.INTERNAL, job.traceparent, { 'sluice.attempt': ended.attempt });
    // What a caller has already read cannot be taken back, so there is no second try. A logged stream can start again.
    const isRead = relay.attempt !== undefined && !relay.log;
    const verdict: Verdict = outcome.failure
      ? { kind: 'failed', failure: { ...outcome.failure, ...failure, ...(isRead && NO_RETRY) } }
      : { kind: 'answered', result: outcome.result };
    await this.settlements.settle(settlementOf(ended, verdict, attempt));
    span.end();
  }
}
