import { Body, Param, Post, Req, Res } from '@nestjs/common';
import { Batches, FileCheck } from '@sluice/batches';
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
  reachOfKey,
  slugSchema,
  upstreamAnswerSchema,
} from '@sluice/contracts';

import { ApiKeys, Directory } from '@sluice/identity';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { CallAnswers } from '../../calls/call-answers.js';
import { ChangesNothing, StartsWork } from '../../http/audit-trail.js';
import { AdminController, Answers, TakesUpload } from '../../http/openapi.js';
import { Allow } from '../../http/roles.js';
import { PromptBody } from '../../http/schema-pipe.js';
import { Uploads } from '../../http/uploads.js';

const idParam = { schema: slugSchema };

/** Work that the console starts. It names a key to pay, so there is still no way round a budget. */
@AdminController('keys/:id', "work at a key's expense")
export class OnBehalfController {
  constructor(
    private readonly keys: ApiKeys,
    private readonly directory: Directory,
    private readonly calls: CallAnswers,
    private readonly uploads: Uploads,
    private readonly fileCheck: FileCheck,
    private readonly batches: Batches,
  ) {}

  @Post('chat')
  @Allow('manager', 'member')
  @StartsWork()
  @Answers('Ask a model', upstreamAnswerSchema)
  async chat(
    @Param('id', idParam) id: string,
    @PromptBody(chatRequestSchema) body: unknown,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await this.actAs(id, reply.request);
    await this.calls.relay(reply, '/v1/chat/completions', body);
  }

  @Post('files')
  @Allow('manager', 'member')
  @StartsWork()
  @Answers('Upload a batch file', fileSchema)
  @TakesUpload()
  async upload(@Param('id', idParam) id: string, @Req() http: FastifyRequest): Promise<FileView> {
    await this.actAs(id, http);
    return this.uploads.receive(http);
  }

  @Post('estimate')
  @Allow('manager', 'member')
  @ChangesNothing()
  @Answers('Check an uploaded file, and estimate its cost', estimateSchema)
  async estimate(
    @Param('id', idParam) id: string,
    @Body({ schema: estimateInputSchema }) input: EstimateInput,
    @Req() http: FastifyRequest,
  ): Promise<EstimateView> {
    await this.actAs(id, http);
    return this.fileCheck.estimate(input, http.caller, http.reach);
  }

  @Post('batches')
  @Allow('manager', 'member')
  @Answers('Run an uploaded file as a batch', batchSchema)
  async run(
    @Param('id', idParam) id: string,
    @Body({ schema: batchInputSchema }) input: BatchInput,
    @Req() http: FastifyRequest,
  ): Promise<BatchView> {
    await this.actAs(id, http);
    return this.batches.create(input, http.caller, http.reach, {});
  }

  /** From here on the request is the key's, and reaches only its user's work in their present department. */
  private async actAs(keyId: string, http: FastifyRequest): Promise<void> {
    await this.directory.assertExists('key', keyId, http.reach);
    http.caller = await this.keys.callerOf(keyId);
    http.reach = reachOfKey(http.caller);
  }
}
