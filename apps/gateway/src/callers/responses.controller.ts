import { Delete, Get, Param, Post, Query, Req, Res } from '@nestjs/common';
import {
  asObject,
  badRequest,
  contentErased,
  type Deletion,
  deletionSchema,
  type JsonObject,
  type List,
  listSchema,
  type OrderedPageQuery,
  orderedPageQuerySchema,
  type ResponseQuery,
  responseQuerySchema,
  responsesRequestSchema,
  upstreamAnswerSchema,
} from '@sluice/contracts';
import { JobControl, JobQueries } from '@sluice/jobs';
import { inputItemsPage, responseText, type StoredResponse, StoredResponses } from '@sluice/responses';
import { DeliveredContent, JobRemovals } from '@sluice/retention';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BackgroundResponses } from '../calls/background-responses.js';
import { CallAnswers } from '../calls/call-answers.js';
import { LargeList } from '../http/answers/read-turns.js';
import { Answers, CallersController } from '../http/openapi.js';
import { PromptBody } from '../http/requests/schema-pipe.js';

@CallersController('responses', 'Calls')
export class ResponsesController {
  constructor(
    private readonly calls: CallAnswers,
    private readonly background: BackgroundResponses,
    private readonly responses: StoredResponses,
    private readonly queries: JobQueries,
    private readonly control: JobControl,
    private readonly removals: JobRemovals,
    private readonly delivered: DeliveredContent,
  ) {}

  @Post()
  @Answers("Ask a model in OpenAI's Responses format", upstreamAnswerSchema)
  respond(@PromptBody(responsesRequestSchema) body: unknown, @Res() reply: FastifyReply): Promise<void> {
    return asObject(body).background === true
      ? this.background.start(reply, body)
      : this.calls.relay(reply, '/v1/responses', body);
  }

  @Get(':id')
  @Answers('Read a stored response, or stream a background one', upstreamAnswerSchema)
  async get(
    @Param('id') id: string,
    @Query({ schema: responseQuerySchema }) query: ResponseQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const response = await this.own(id, reply.request);
    if (query.stream && reply.request.method === 'GET')
      return this.background.stream(reply, response, query.starting_after);
    if (response.summary.finished_at && reply.request.method === 'GET') this.delivered.job(response.summary, reply.raw);
    await reply.type('application/json').send(responseText(response));
  }

  @Get(':id/input_items')
  @LargeList()
  @Answers("List a stored response's input, with its history", listSchema(upstreamAnswerSchema))
  async inputItems(
    @Param('id') id: string,
    @Query({ schema: orderedPageQuerySchema }) query: OrderedPageQuery,
    @Req() http: FastifyRequest,
  ): Promise<List<JsonObject>> {
    const { summary } = await this.own(id, http);
    const { request } = await this.queries.content(summary.id, http.reach);
    if (request === null) throw contentErased("The response's input");
    return inputItemsPage(summary.id, request, query);
  }

  @Post(':id/cancel')
  @Answers('Cancel a background response. One that has ended stays as it is', upstreamAnswerSchema)
  async cancel(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    const { summary, state } = await this.own(id, reply.request);
    if (!state.isBackground)
      throw badRequest('invalid_request', 'Only a response that was created with background can be cancelled.');
    await this.control.cancel([summary.id]);
    await reply.type('application/json').send(responseText(await this.own(id, reply.request)));
  }

  @Delete(':id')
  @Answers('Erase a stored response. Later ones of its chain keep their own copy of it', deletionSchema)
  async remove(@Param('id') id: string, @Req() http: FastifyRequest): Promise<Deletion> {
    await this.removals.remove((await this.own(id, http)).summary);
    return { id, object: 'response', deleted: true };
  }

  private own(id: string, { caller, reach }: FastifyRequest): Promise<StoredResponse> {
    return this.responses.get(id, caller.user, reach);
  }
}
