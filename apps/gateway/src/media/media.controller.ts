import { HttpCode, Post, Res } from '@nestjs/common';
import {
  imageEditSchema,
  imageRequestSchema,
  speechRequestSchema,
  transcriptionRequestSchema,
  upstreamAnswerSchema,
} from '@sluice/contracts';
import { newId } from '@sluice/database';
import type { FastifyReply } from 'fastify';
import { Answers, AnswersWithFile, CallersController } from '../http/openapi.js';
import { PromptBody } from '../http/requests/schema-pipe.js';
import { MediaAnswers } from './media-answers.js';
import { MediaForms } from './media-forms.js';

@CallersController('', 'Media')
export class MediaController {
  constructor(
    private readonly answers: MediaAnswers,
    private readonly forms: MediaForms,
  ) {}

  @Post('audio/speech')
  @HttpCode(200)
  @AnswersWithFile('Turn text into speech', 'audio/*')
  speak(@PromptBody(speechRequestSchema) body: unknown, @Res() reply: FastifyReply): Promise<void> {
    return this.answers.speech(reply, { endpoint: '/v1/audio/speech', body, bodyText: reply.request.bodyText });
  }

  @Post('audio/transcriptions')
  @Answers('Turn speech into text', upstreamAnswerSchema)
  async transcribe(@PromptBody(transcriptionRequestSchema) _body: unknown, @Res() reply: FastifyReply): Promise<void> {
    const jobId = newId('job_');
    await this.answers.transcript(
      reply,
      await this.forms.read(reply.request, '/v1/audio/transcriptions', jobId),
      jobId,
    );
  }

  @Post('images/generations')
  @Answers('Make images', upstreamAnswerSchema)
  draw(@PromptBody(imageRequestSchema) body: unknown, @Res() reply: FastifyReply): Promise<void> {
    return this.answers.images(reply, { endpoint: '/v1/images/generations', body, bodyText: reply.request.bodyText });
  }

  @Post('images')
  @Answers("The same, at OpenRouter's path", upstreamAnswerSchema)
  drawAsOpenRouter(@PromptBody(imageRequestSchema) body: unknown, @Res() reply: FastifyReply): Promise<void> {
    return this.draw(body, reply);
  }

  @Post('images/edits')
  @Answers('Make images from others', upstreamAnswerSchema)
  async edit(@PromptBody(imageEditSchema) _body: unknown, @Res() reply: FastifyReply): Promise<void> {
    const jobId = newId('job_');
    await this.answers.images(reply, await this.forms.readEdit(reply.request, jobId), { jobId });
  }
}
