import { Injectable } from '@nestjs/common';
import { finishesWithin, Health, Roster } from '@sluice/runtime';
import type { FastifyReply } from 'fastify';
import { OpenCalls } from '../requests/capacity.js';

const LOOK_EVERY_MS = 1000;

/** What a request waits for. */
export interface Poll<State> {
  read: () => Promise<State>;
  isOver: (state: State) => boolean;
  /** Has `wake` called when it is worth reading again. Returns the function that stops listening. */
  listen: (wake: () => void) => () => void;
  /** Set if `listen` makes up for lost notices, so that there is no need to look without one. */
  isReliable?: boolean;
}

/** Holds a request, in one of the gateway's places for open calls, until what it waits for is over. */
@Injectable()
export class LongPolls {
  private readonly endsAtDrain = new Roster<() => void>();

  constructor(
    private readonly openCalls: OpenCalls,
    private readonly health: Health,
  ) {
    health.draining.addEventListener('abort', () => this.endsAtDrain.all.forEach((end) => end()));
  }

  /** The state once it is over, or as it is when the time is up, the caller has gone or the gateway begins to stop. */
  async wait<State>(reply: FastifyReply, waitMs: number, poll: Poll<State>): Promise<State> {
    // First, so that nobody takes a place, or listens, for what is over or is not theirs.
    const state = await poll.read();
    if (waitMs === 0 || poll.isOver(state) || this.health.draining.aborted) return state;
    const limit = new AbortController();
    const end = (): void => limit.abort();
    const [timer, forget] = [setTimeout(end, waitMs), this.endsAtDrain.add(end)];
    try {
      return await this.follow(reply, poll, limit.signal);
    } finally {
      clearTimeout(timer);
      forget();
    }
  }

  /** Without a `limit`, it goes on while the gateway drains, as a stream must. */
  async follow<State>({ request, raw }: FastifyReply, poll: Poll<State>, limit?: AbortSignal): Promise<State> {
    const { department } = request.caller;
    this.openCalls.take(department, 1);
    let news = Promise.withResolvers<undefined>();
    const wake = (): void => news.resolve(undefined);
    const stopListening = poll.listen(wake);
    limit?.addEventListener('abort', wake);
    raw.once('close', wake);
    try {
      for (;;) {
        // Both come before the read, so that what happens during it leads to another.
        news = Promise.withResolvers();
        const isLast = raw.destroyed || limit?.aborted === true;
        const state = await poll.read();
        if (isLast || poll.isOver(state)) return state;
        await (poll.isReliable ? news.promise : finishesWithin(LOOK_EVERY_MS, news.promise));
      }
    } finally {
      raw.off('close', wake);
      stopListening();
      this.openCalls.giveBack(department, 1);
    }
  }
}
