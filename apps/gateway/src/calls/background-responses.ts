import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, badRequest, notFound } from '@sluice/contracts';
import { newId } from '@sluice/database';
import { DONE } from '@sluice/endpoints';
import { Inbox } from '@sluice/jobs';
import {
  asResponse,
  BackgroundStream,
  ResponseEvents,
  responseText,
  type StoredResponse,
  StoredResponses,
} from '@sluice/responses';
import { DeliveredContent } from '@sluice/retention';
import { Log } from '@sluice/telemetry';
import type { FastifyReply } from 'fastify';
import { LongPolls } from '../http/answers/long-polls.js';
import { UnreadAnswers } from '../http/answers/unread-answers.js';
import { nameJob } from './answer-headers.js';
import { KeptAlive } from './keep-alive.js';
import { Submissions } from './submissions.js';

/** Starts background responses, and streams them to whoever asks, from any point. */
@Injectable()
export class BackgroundResponses {
  constructor(
    private readonly submissions: Submissions,
    private readonly responses: StoredResponses,
    private readonly events: ResponseEvents,
    private readonly inbox: Inbox,
    private readonly polls: LongPolls,
    private readonly delivered: DeliveredContent,
    private readonly unread: UnreadAnswers,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async start(reply: FastifyReply, body: unknown): Promise<void> {
    const { request: http } = reply;
    const options = {
      id: newId('job_'),
      pool: 'standard',
      budgetPolicy: 'fail',
      lane: 'direct',
      isBackground: true,
    } as const;
    const job = await this.submissions.submitAndRead(
      http,
      { endpoint: '/v1/responses', body, bodyText: http.bodyText },
      options,
    );
    const { id } = job.summary;
    const response = asResponse(job);
    if (!response) throw notFound('response', id);
    nameJob(reply.raw, id);
    await (response.state.isStreamed
      ? this.stream(reply, response, -1)
      : reply.type('application/json').send(responseText(response)));
  }

  /** A reader who leaves, or is cut off, stops nothing. */
  async stream(reply: FastifyReply, response: StoredResponse, startingAfter: number): Promise<void> {
    const { summary, state } = response;
    if (!state.isBackground || !state.isStreamed)
      throw badRequest(
        'invalid_request',
        'Only a response that was created with background and stream can be streamed again.',
        'stream',
      );
    const { raw } = reply;
    const stream = new BackgroundStream(response, startingAfter);
    let out = undefined as KeptAlive | undefined;
    const writeNews = async (): Promise<void> => {
      // The answer begins only once it has a place, so that a refusal can still be an error.
      if (!out) {
        out = new KeptAlive(reply.hijack().raw, 'text/event-stream', this.settings.keepAliveMs, () => ': waiting\n\n');
        out.write(stream.opening());
      }
      let hasMore = true;
      while (hasMore && !raw.destroyed && !raw.writableNeedDrain)
        hasMore = await this.advance(reply, summary.id, stream, out);
    };
    const listen = (wake: () => void): (() => void) => {
      const unwatchers = [this.events.watch(summary.id, wake), this.inbox.watch(summary.id, wake)];
      raw.on('drain', wake);
      return () => unwatchers.forEach((unwatch) => unwatch());
    };
    try {
      await this.polls.follow(reply, { read: writeNews, isOver: () => raw.writableEnded, listen });
    } catch (error) {
      if (!out) throw error;
      // Broken off, it cannot be taken for whole, and its reader can come back.
      if (!(error instanceof ApiError)) this.log.outage('A background stream was broken off', error);
      raw.destroy();
    } finally {
      out?.stop();
    }
  }

  /** True if there may be more at once. */
  private async advance(
    reply: FastifyReply,
    jobId: string,
    stream: BackgroundStream,
    out: KeptAlive,
  ): Promise<boolean> {
    const { request: http, raw } = reply;
    const write = (text: string): void => {
      this.unread.assertRoomFor(reply, text);
      out.write(text);
    };
    const read = async (): Promise<boolean> => {
      const rows = await this.events.after(jobId, stream.place);
      write(stream.logged(rows));
      return rows.length > 0;
    };
    if (await read()) return true;
    const response = await this.responses.get(jobId, http.caller.user, http.reach);
    if (!response.summary.finished_at) return false;
    // The log is whole only once the job has ended.
    if (await read()) return true;
    this.delivered.job(response.summary, raw);
    write(stream.closing(response));
    out.end(DONE);
    return false;
  }
}
