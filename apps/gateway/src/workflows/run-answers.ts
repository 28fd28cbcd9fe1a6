import { EventEmitter } from 'node:events';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { type RunInput, splitMembers, stringifyWith } from '@sluice/contracts';
import { DeliveredContent } from '@sluice/retention';
import { Bus } from '@sluice/runtime/queue';
import { OUTPUT, RUN_NEWS_CHANNEL, type RunOrigin, RunQueries, type Started } from '@sluice/workflows';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Payers } from '../calls/payers.js';
import { LongPolls } from '../http/answers/long-polls.js';
import { idempotencyOf } from '../http/requests/request-headers.js';

/** A member of the request's body, as it was sent. */
export function memberOf({ bodyText }: FastifyRequest, name: string): string | undefined {
  return splitMembers(bodyText).get(name);
}

/** Answers a caller with its run. */
@Injectable()
export class RunAnswers implements OnModuleInit {
  private readonly news = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly queries: RunQueries,
    private readonly payers: Payers,
    private readonly polls: LongPolls,
    private readonly delivered: DeliveredContent,
    private readonly bus: Bus,
  ) {}

  onModuleInit(): Promise<void> {
    return this.bus.subscribe(RUN_NEWS_CHANNEL, (id) => this.news.emit(id));
  }

  /** Returns the function that stops listening. */
  listen(id: string, wake: () => void): () => void {
    this.news.on(id, wake);
    return () => this.news.off(id, wake);
  }

  originOf(http: FastifyRequest, { metadata }: RunInput): RunOrigin {
    const { tags } = this.payers.of(http.caller, http.headers, metadata ?? undefined);
    const labels = { tags, metadata: metadata && JSON.stringify(metadata) };
    return { ...idempotencyOf(http), inputText: memberOf(http, 'input'), traceparent: http.traceparent, ...labels };
  }

  /** In a department that keeps no content, a finished run's output is then erased. */
  async deliver(reply: FastifyReply, id: string, waitMs: number): Promise<void> {
    const { reach, method } = reply.request;
    if (waitMs > 0) {
      await this.polls.wait(reply, waitMs, {
        read: () => this.queries.row(id, reach),
        isOver: ({ finishedAt, status }) => finishedAt !== null || status === 'waiting_for_input',
        listen: (wake) => this.listen(id, wake),
      });
    }
    await this.send(reply, id, method === 'GET');
  }

  async sendStarted(reply: FastifyReply, started: Started): Promise<void> {
    await ('run' in started ? reply.send({ ...started.run, output: null }) : this.send(reply, started.earlierId));
  }

  async send(reply: FastifyReply, id: string, isDelivery = false): Promise<void> {
    const run = await this.queries.get(id, reply.request.reach);
    const output = run.status === 'succeeded' ? await this.queries.valueOf(run, OUTPUT) : null;
    if (isDelivery && run.finished_at) this.delivered.run(run, reply.raw);
    await reply.type('application/json').send(stringifyWith(run, 'output', output));
  }
}
