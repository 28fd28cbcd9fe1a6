import { Body, Param, Post, Req, Res } from '@nestjs/common';
import { Batches } from '@sluice/batches';
import {
  type BatchInput,
  batchInputSchema,
  batchSchema,
  type BatchView,
  chatRequestSchema,
  type EstimateInput,
  estimateInputSchema,
  estimateSchema,
  type EstimateView,
  fileSchema,
  type FileView,
  slugSchema,
  upstreamAnswerSchema,
} from '@sluice/contracts';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { CallAnswers } from '../../calls/call-answers.js';
import { Estimates } from '../../calls/estimates.js';
import { MayRunSample, StartsWork } from '../../http/access/audit-trail.js';
import { AdminController, Answers, TakesUpload } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { PromptBody } from '../../http/requests/schema-pipe.js';
import { Uploads } from '../../http/requests/uploads.js';
import { KeyUsers } from './key-users.js';

const idParam = { schema: slugSchema };

/** Work that the console starts. It names a key to pay, so there is still no way round a budget. */
@AdminController('keys/:id', "work at a key's expense")
export class OnBehalfController {
  constructor(
    private readonly keyUsers: KeyUsers,
    private readonly calls: CallAnswers,
    private readonly uploads: Uploads,
    private readonly estimates: Estimates,
    private readonly batches: Batches,
  ) {}

  @Post('chat')
  @Allow('manager', 'member')
  @StartsWork({ answersWithContent: true })
  @Answers('Ask a model', upstreamAnswerSchema)
  async chat(
    @Param('id', idParam) id: string,
    @PromptBody(chatRequestSchema) body: unknown,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await this.keyUsers.actAs(id, reply.request);
    await this.calls.relay(reply, '/v1/chat/completions', body);
  }

  @Post('files')
  @Allow('manager', 'member')
  @StartsWork()
  @Answers('Upload a batch file or a document', fileSchema)
  @TakesUpload()
  async upload(@Param('id', idParam) id: string, @Req() http: FastifyRequest): Promise<FileView> {
    await this.keyUsers.actAs(id, http);
    return this.uploads.receive(http);
  }

  @Post('estimate')
  @Allow('manager', 'member')
  @MayRunSample()
  @Answers('Check an uploaded file, and estimate its cost', estimateSchema)
  async estimate(
    @Param('id', idParam) id: string,
    @Body({ schema: estimateInputSchema }) input: EstimateInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EstimateView> {
    await this.keyUsers.actAs(id, reply.request);
    return this.estimates.of(input, reply);
  }

  @Post('batches')
  @Allow('manager', 'member')
  @Answers('Run an uploaded file as a batch', batchSchema)
  async run(
    @Param('id', idParam) id: string,
    @Body({ schema: batchInputSchema }) input: BatchInput,
    @Req() http: FastifyRequest,
  ): Promise<BatchView> {
    await this.keyUsers.actAs(id, http);
    return this.batches.create(input, http.caller, http.reach, {});
  }
}
