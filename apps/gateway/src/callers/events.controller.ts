import { Get, type OnModuleInit, Query, Res } from '@nestjs/common';
import { eventPageSchema, type EventQuery, eventQuerySchema, type KeyReach, stringifyWith } from '@sluice/contracts';
import { EventLog, EVENTS_CHANNEL } from '@sluice/notify/webhooks';
import { Bus } from '@sluice/runtime/queue';
import type { FastifyReply } from 'fastify';
import { EventEmitter } from 'node:events';
import { CurrentReach } from '../http/access/authentication.js';
import { LongPolls } from '../http/answers/long-polls.js';
import { Answers, CallersController } from '../http/openapi.js';

@CallersController('events', 'Webhooks')
export class EventsController implements OnModuleInit {
  private readonly news = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly log: EventLog,
    private readonly polls: LongPolls,
    private readonly bus: Bus,
  ) {}

  onModuleInit(): Promise<void> {
    return this.bus.subscribe(EVENTS_CHANNEL, (users) => {
      for (const user of users.split(' ')) this.news.emit(`for ${user}`);
    });
  }

  @Get()
  @Answers('Read your events in order from a cursor, or wait for the next', eventPageSchema)
  async list(
    @Query({ schema: eventQuerySchema }) query: EventQuery,
    @CurrentReach() reach: KeyReach,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    // The prefix is for a user named "error", which means more to an emitter.
    const name = `for ${reach.user}`;
    const { data, ...page } = await this.polls.wait(reply, query.wait * 1000, {
      read: () => this.log.read(query, reach),
      isOver: (read) => read.data.length > 0 || read.has_more,
      listen: (wake) => {
        this.news.on(name, wake);
        return () => this.news.off(name, wake);
      },
    });
    await reply
      .type('application/json')
      .send(stringifyWith(page, 'data', `[${data.map(({ body }) => body).join(',')}]`));
  }
}
