import { Delete, Get, Param, Post, Query, Req, Res } from '@nestjs/common';
import {
  ApiError,
  type Deletion,
  deletionSchema,
  fault,
  type JsonObject,
  type List,
  listSchema,
  mediaIn,
  type OrderedPageQuery,
  orderedPageQuerySchema,
  type Reach,
  type VideoContentQuery,
  videoContentQuerySchema,
  videoRequestSchema,
  videoSchema,
} from '@sluice/contracts';
import { Files } from '@sluice/files';
import { DeliveredContent, JobRemovals } from '@sluice/retention';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { CurrentReach } from '../http/access/authentication.js';
import { LargeList } from '../http/answers/read-turns.js';
import { Answers, AnswersWithFile, CallersController } from '../http/openapi.js';
import { dialectOf } from '../http/paths.js';
import { PromptBody } from '../http/requests/schema-pipe.js';
import { sendMedium } from './send-medium.js';
import { Videos } from './videos.js';

@CallersController('videos', 'Media')
export class VideosController {
  constructor(
    private readonly videos: Videos,
    private readonly files: Files,
    private readonly delivered: DeliveredContent,
    private readonly removals: JobRemovals,
  ) {}

  @Post()
  @Answers('Start a video, which runs as a job', videoSchema)
  async create(@PromptBody(videoRequestSchema) _body: unknown, @Res() reply: FastifyReply): Promise<void> {
    const { request: http } = reply;
    const video = await this.videos.submit(http);
    await reply
      .code(dialectOf(http) === 'openrouter' ? 202 : 200)
      .header('x-sluice-job-id', video.id)
      .send(video);
  }

  @Get()
  @LargeList()
  @Answers('List your videos', listSchema(videoSchema))
  list(
    @Query({ schema: orderedPageQuerySchema }) query: OrderedPageQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<JsonObject>> {
    return this.videos.list(query, reach);
  }

  @Get(':id')
  @Answers('See how far a video is', videoSchema)
  get(@Param('id') id: string, @Req() http: FastifyRequest): Promise<JsonObject> {
    return this.videos.view(id, http);
  }

  @Get(':id/content')
  @AnswersWithFile('Download a video', 'video/mp4')
  async content(
    @Param('id') id: string,
    @Query({ schema: videoContentQuerySchema }) { index }: VideoContentQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { reach, method, headers } = reply.request;
    const { summary, result } = await this.videos.get(id, reach);
    const media = mediaIn(result);
    const medium = media[index];
    if (!medium)
      throw new ApiError(
        fault(404, 'video_not_ready', `The video is ${summary.status}, and has no content at index ${index}.`),
      );
    await this.files.row(medium.file_id, reach);
    if (method === 'GET' && !headers.range && index === media.length - 1 && !summary.batch_id && !summary.run_id)
      this.delivered.job(summary, reply.raw);
    await sendMedium(reply, this.files, medium);
  }

  @Delete(':id')
  @Answers('Erase a video. One that the upstream has begun is still paid for', deletionSchema)
  async remove(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<Deletion> {
    await this.removals.remove((await this.videos.get(id, reach)).summary);
    return { id, object: 'video.deleted', deleted: true };
  }
}
