import { z } from 'zod';
import {
  chatRequestSchema,
  embeddingsRequestSchema,
  type Endpoint,
  type InferenceRequest,
  messagesRequestSchema,
  rerankRequestSchema,
  responsesRequestSchema,
} from './inference.js';
import { imageRequestSchema, speechRequestSchema, transcriptionRequestSchema, videoRequestSchema } from './media.js';

export const REQUEST_SCHEMAS: Record<Endpoint, z.ZodType<InferenceRequest>> = {
  '/v1/chat/completions': chatRequestSchema,
  '/v1/embeddings': embeddingsRequestSchema,
  '/v1/responses': responsesRequestSchema,
  '/v1/messages': messagesRequestSchema,
  '/v1/rerank': rerankRequestSchema,
  '/v1/audio/speech': speechRequestSchema,
  '/v1/audio/transcriptions': transcriptionRequestSchema,
  '/v1/images/generations': imageRequestSchema,
  '/v1/videos': videoRequestSchema,
};
