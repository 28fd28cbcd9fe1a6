import { Body, Post, Req, Res } from '@nestjs/common';
import {
  chatRequestSchema,
  type CompleteInput,
  completeInputSchema,
  completionSchema,
  embeddingsRequestSchema,
  type ExplainInput,
  explainInputSchema,
  type Explanation,
  explanationSchema,
  messagesRequestSchema,
  rerankRequestSchema,
  responsesRequestSchema,
  type TokenCount,
  tokenCountSchema,
  upstreamAnswerSchema,
} from '@sluice/contracts';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { CallAnswers } from '../calls/call-answers.js';
import { chatFor, completionOf } from '../calls/completions.js';
import { Submissions } from '../calls/submissions.js';
import { Answers, CallersController } from '../http/openapi.js';
import { PromptBody } from '../http/requests/schema-pipe.js';

@CallersController('', 'Calls')
export class InferenceController {
  constructor(
    private readonly calls: CallAnswers,
    private readonly submissions: Submissions,
  ) {}

  @Post('chat/completions')
  @Answers('Ask a model, and wait for its answer or read it as a stream', upstreamAnswerSchema)
  chat(@PromptBody(chatRequestSchema) body: unknown, @Res() reply: FastifyReply): Promise<void> {
    return this.calls.relay(reply, '/v1/chat/completions', body);
  }

  @Post('messages')
  @Answers("The same, in Anthropic's format", upstreamAnswerSchema)
  message(@PromptBody(messagesRequestSchema) body: unknown, @Res() reply: FastifyReply): Promise<void> {
    return this.calls.relay(reply, '/v1/messages', body);
  }

  @Post('messages/count_tokens')
  @Answers("Estimate a request's input tokens, at no cost and with no call to the upstream", tokenCountSchema)
  countTokens(@PromptBody(messagesRequestSchema) body: unknown, @Req() http: FastifyRequest): Promise<TokenCount> {
    return this.submissions.countTokens({ endpoint: '/v1/messages', body, bodyText: http.bodyText }, http);
  }

  @Post('responses/input_tokens')
  @Answers("The same for a request in OpenAI's Responses format, with its history", tokenCountSchema)
  async countInputTokens(
    @PromptBody(responsesRequestSchema) body: unknown,
    @Req() http: FastifyRequest,
  ): Promise<TokenCount> {
    const count = await this.submissions.countTokens(
      { endpoint: '/v1/responses', body, bodyText: http.bodyText },
      http,
    );
    return { object: 'response.input_tokens', ...count };
  }

  @Post('embeddings')
  @Answers('Embed texts', upstreamAnswerSchema)
  embed(@PromptBody(embeddingsRequestSchema) body: unknown, @Res() reply: FastifyReply): Promise<void> {
    return this.calls.relay(reply, '/v1/embeddings', body);
  }

  @Post('rerank')
  @Answers('Order documents by how well they fit a query', upstreamAnswerSchema)
  rerank(@PromptBody(rerankRequestSchema) body: unknown, @Res() reply: FastifyReply): Promise<void> {
    return this.calls.relay(reply, '/v1/rerank', body);
  }

  @Post('complete')
  @Answers('Ask with a plain prompt, through the route for a kind of task', completionSchema)
  complete(@Body({ schema: completeInputSchema }) input: CompleteInput, @Res() reply: FastifyReply): Promise<void> {
    return this.calls.whole(reply, chatFor(input), (answer) => JSON.stringify(completionOf(answer)));
  }

  @Post('explain')
  @Answers('Show the model, the rule and the hold that a request would get, without running it', explanationSchema)
  explain(
    @Body({ schema: explainInputSchema }) input: ExplainInput,
    @Req() http: FastifyRequest,
  ): Promise<Explanation> {
    return this.submissions.explain(input, http.caller, http.reach, http.headers);
  }
}
