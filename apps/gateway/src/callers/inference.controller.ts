import { Body, Post, Res } from '@nestjs/common';
import {
  type ChatRequest,
  chatRequestSchema,
  type EmbeddingsRequest,
  embeddingsRequestSchema,
  upstreamAnswerSchema,
} from '@sluice/contracts';
import type { FastifyReply } from 'fastify';
import { SyncCalls } from '../calls/sync-calls.js';
import { Answers, CallersController } from '../http/openapi.js';

@CallersController('', 'Calls')
export class InferenceController {
  constructor(private readonly calls: SyncCalls) {}

  @Post('chat/completions')
  @Answers('Ask a model, and wait for its answer or read it as a stream', upstreamAnswerSchema)
  chat(@Body({ schema: chatRequestSchema }) request: ChatRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.calls.relay(reply, { endpoint: '/v1/chat/completions', request, requestText: reply.request.bodyText });
  }

  @Post('embeddings')
  @Answers('Embed texts', upstreamAnswerSchema)
  embed(
    @Body({ schema: embeddingsRequestSchema }) request: EmbeddingsRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.calls.relay(reply, { endpoint: '/v1/embeddings', request, requestText: reply.request.bodyText });
  }
}
