import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  asObject,
  inPortions,
  type JsonObject,
  type List,
  notFound,
  type OrderedPageQuery,
  PART,
  type Reach,
  toList,
  validate,
  webhookUrlSchema,
  withHiddenCredentials,
} from '@sluice/contracts';
import { Database, newId, rowsOf } from '@sluice/database';
import { JobQueries, type StoredJob } from '@sluice/jobs';
import { collectGarbageOf, yieldIfLarge } from '@sluice/runtime';
import { Receivers } from '@sluice/notify/webhooks';
import type { FastifyRequest } from 'fastify';
import { Submissions } from '../calls/submissions.js';
import { baseUrlOf, dialectOf } from '../http/paths.js';
import { changed } from './media-answers.js';
import { MediaForms } from './media-forms.js';
import { openAiVideo, openRouterVideo } from './video-view.js';

/** OpenAI's own default. */
const USUAL_MODEL = 'openai/sora-2';

/** A video is a job under another name, which its caller polls. */
@Injectable()
export class Videos {
  constructor(
    private readonly database: Database,
    private readonly forms: MediaForms,
    private readonly submissions: Submissions,
    private readonly queries: JobQueries,
    private readonly receivers: Receivers,
    private readonly settings: Settings,
  ) {}

  async submit(http: FastifyRequest): Promise<JsonObject> {
    const id = newId('job_');
    const sent = await this.forms.read(http, '/v1/videos', id);
    const { model, models, template, callback_url: callback } = asObject(sent.body);
    const webhookUrl = callback == null ? undefined : validate(webhookUrlSchema, callback, 'callback_url');
    if (webhookUrl) await this.receivers.prepareFor(http.caller.user, webhookUrl);
    // The request is stored, and can be read again.
    const safe = webhookUrl ? changed(sent, { callback_url: withHiddenCredentials(webhookUrl) }) : sent;
    const call = (model ?? models ?? template) == null ? changed(safe, { model: USUAL_MODEL }) : safe;
    const { request, ...job } = await this.submissions.submitAndRead(http, call, {
      id,
      pool: 'standard',
      budgetPolicy: 'fail',
      lane: 'direct',
      webhookUrl,
    });
    return request === undefined ? this.view(job.summary.id, http) : this.viewOf({ ...job, request }, http);
  }

  async get(id: string, reach: Reach): Promise<StoredJob & { request: string | null }> {
    const job = await this.queries.content(id, reach).catch((error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
    });
    if (job?.summary.endpoint !== '/v1/videos' || job.summary.result_erased) throw notFound('video', id);
    return job;
  }

  async view(id: string, http: FastifyRequest): Promise<JsonObject> {
    return this.viewOf(await this.get(id, http.reach), http);
  }

  private viewOf(video: StoredJob & { request: string | null }, http: FastifyRequest): JsonObject {
    return dialectOf(http) === 'openrouter'
      ? openRouterVideo(video, baseUrlOf(http, this.settings))
      : openAiVideo(video);
  }

  list(query: OrderedPageQuery, reach: Reach): Promise<List<JsonObject>> {
    return inPortions(query, { portion: 1 }, (part) => this.listPortion(part, reach));
  }

  private async listPortion(
    { after, limit, order }: OrderedPageQuery,
    reach: Reach,
  ): Promise<List<JsonObject & { id: string }>> {
    const rows = await this.database.prisma.anyJob.findMany({
      where: {
        ...rowsOf(reach),
        groupId: null,
        endpoint: '/v1/videos',
        erased: { lt: PART.result },
        id: order === 'asc' ? { gt: after } : { lt: after },
      },
      orderBy: { id: order },
      select: { id: true },
      take: limit + 1,
    });
    const videos = [];
    for (const { id } of rows.slice(0, limit)) {
      try {
        const video = await this.queries.content(id, reach);
        await yieldIfLarge(video.request ?? '');
        videos.push(openAiVideo(video));
        await collectGarbageOf(video.request?.length ?? 0);
      } catch (error) {
        if (!(error instanceof ApiError) || error.fault.status !== 404) throw error;
        // It has been removed meanwhile.
        return this.listPortion({ after, limit, order }, reach);
      }
    }
    return { ...toList(videos), has_more: rows.length > limit };
  }
}
