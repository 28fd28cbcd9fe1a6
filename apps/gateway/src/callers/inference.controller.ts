import { Body, Post, Res } from '@nestjs/common';
import {
  type ChatRequest,
  chatRequestSchema,
  type Caller,
  type CompleteInput,
  completeInputSchema,
  completionSchema,
  type ExplainInput,
  explainInputSchema,
  type Explanation,
  explanationSchema,
  type EmbeddingsRequest,
  embeddingsRequestSchema,
  upstreamAnswerSchema,
} from '@sluice/contracts';
import { Planner } from '@sluice/routing';
import type { FastifyReply } from 'fastify';
import { chatFor, completionOf } from '../calls/completions.js';
import { SyncCalls } from '../calls/sync-calls.js';
import { CurrentCaller } from '../http/authentication.js';
import { Answers, CallersController } from '../http/openapi.js';

@CallersController('', 'Calls')
export class InferenceController {
  constructor(
    private readonly calls: SyncCalls,
    private readonly planner: Planner,
  ) {}

  @Post('chat/completions')
  @Answers('Ask a model, and wait for its answer or read it as a stream', upstreamAnswerSchema)
  chat(@Body({ schema: chatRequestSchema }) request: ChatRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.calls.relay(reply, { endpoint: '/v1/chat/completions', request, requestText: reply.request.bodyText });
  }

  @Post('complete')
  @Answers('Ask with a plain prompt, through the route for a kind of task', completionSchema)
  async complete(
    @Body({ schema: completeInputSchema }) input: CompleteInput,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await reply.send(completionOf(await this.calls.run(reply, chatFor(input))));
  }

  @Post('explain')
  @Answers('Show the model, the rule and the hold that a request would get, without running it', explanationSchema)
  explain(
    @Body({ schema: explainInputSchema }) input: ExplainInput,
    @CurrentCaller() caller: Caller,
  ): Promise<Explanation> {
    return this.planner.explain(input, caller);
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
