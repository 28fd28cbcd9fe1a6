import { z } from 'zod';
import { asArray, asObject, isText, type JsonObject } from '../basics/json-text.js';
import { pageQuerySchema } from '../basics/lists.js';
import { webhookUrlSchema } from '../basics/validation.js';
import { routedSchema } from './inference.js';

/** What OpenRouter takes in a form. */
export const MAX_AUDIO_BYTES = 25 * 2 ** 20;
export const MAX_REFERENCES = 32;
export const MAX_EDITED_IMAGES = 16;
const MAX_IMAGES = 10;
const MAX_VIDEO_SECONDS = 3600;
const PASSES_THROUGH = "In OpenAI's or OpenRouter's format. Fields that are not listed pass through unchanged.";

const referencesSchema = z.array(z.looseObject({})).max(MAX_REFERENCES).nullish();
const sizeSchema = z.string().max(20).nullish();
const secondsSchema = z.coerce.number().int().min(1).max(MAX_VIDEO_SECONDS).nullish();

export const speechRequestSchema = routedSchema
  .extend({
    input: z.union([z.string().min(1), z.array(z.unknown()).min(1)], { error: 'Expected a text that is not empty' }),
    response_format: z.string().nullish().describe('mp3, wav or pcm. By default mp3, and under /api/v1 pcm'),
    speed: z.number().min(0.05).max(20).nullish(),
    input_references: referencesSchema,
  })
  .meta({
    id: 'SpeechRequest',
    description: PASSES_THROUGH,
    example: { model: 'hexgrad/kokoro-82m', input: 'Hello', voice: 'af_bella' },
  });

export const transcriptionRequestSchema = routedSchema
  .extend({
    input_audio: z.looseObject({ data: z.string().min(1).describe('Base64'), format: z.string() }),
    response_format: z.string().nullish().describe('json, verbose_json, text, srt or vtt'),
    stream: z.boolean().nullish(),
  })
  .meta({ id: 'TranscriptionRequest', description: `${PASSES_THROUGH} A form with the audio in "file" is taken too.` });

export const imageRequestSchema = routedSchema
  .extend({
    prompt: z.string().min(1),
    n: z.number().int().min(1).max(MAX_IMAGES).nullish(),
    size: sizeSchema,
    resolution: sizeSchema,
    input_references: referencesSchema,
    stream: z.boolean().nullish(),
  })
  .meta({
    id: 'ImageRequest',
    description: PASSES_THROUGH,
    example: { model: 'bytedance-seed/seedream-4.5', prompt: 'A lighthouse' },
  });

export const imageEditSchema = imageRequestSchema
  .extend({
    images: z
      .array(z.looseObject({ image_url: z.string({ error: 'Expected a URL or a data URL. A file_id is not taken' }) }))
      .min(1)
      .max(MAX_EDITED_IMAGES),
    mask: z.null({ error: 'OpenRouter takes no mask. Say in the prompt which part is to change' }).optional(),
  })
  .meta({ id: 'ImageEdit', description: `${PASSES_THROUGH} A form with the images in "image[]" is taken too.` });

export const videoRequestSchema = routedSchema
  .extend({
    prompt: z.string().nullish(),
    duration: z.number().int().min(1).max(MAX_VIDEO_SECONDS).nullish(),
    seconds: secondsSchema.describe("OpenAI's name for the duration"),
    size: sizeSchema,
    resolution: sizeSchema,
    input_reference: z.looseObject({ image_url: z.string() }).nullish(),
    input_references: referencesSchema,
    frame_images: referencesSchema,
    previous_job_id: z.string().max(200).nullish().describe('A finished video of yours, to be edited or extended'),
    callback_url: webhookUrlSchema.nullish().describe("Gets the job's webhook"),
  })
  .meta({
    id: 'VideoRequest',
    description: PASSES_THROUGH,
    example: { model: 'google/veo-3.1', prompt: 'Waves', duration: 4 },
  });

export const videoSchema = z
  .looseObject({ id: z.string().describe("Its job's"), status: z.string() })
  .meta({ id: 'Video', description: "In OpenAI's format, and under /api/v1 in OpenRouter's" });

export const videoContentQuerySchema = z.object({
  index: z.coerce.number().int().min(0).default(0),
  variant: z.literal('video', { error: 'OpenRouter makes no thumbnail and no sprite sheet' }).optional(),
});
export type VideoContentQuery = z.infer<typeof videoContentQuerySchema>;

export const orderedPageQuerySchema = pageQuerySchema.extend({
  limit: z.coerce.number().int().min(1).max(100).default(20),
  order: z.enum(['asc', 'desc']).default('desc'),
});
export type OrderedPageQuery = z.infer<typeof orderedPageQuerySchema>;

/** In a job's result, each of its `data` names a file in place of the bytes. */
export interface StoredMedium extends JsonObject {
  file_id: string;
  media_type: string;
  bytes: number;
}

export function mediaIn(result: string | null): StoredMedium[] {
  return asArray(asObject(JSON.parse(result ?? '{}')).data).filter((one): one is StoredMedium =>
    isText(asObject(one).file_id),
  );
}

/** In a stored request, this stands for bytes that have been moved to a file. With no type, they were bare base64. */
export const MEDIUM_MARK = /"data:([\w.+/;= -]*?);file=(file-\w+);base64,"/g;

export function markFor(fileId: string, mediaType = ''): string {
  return `data:${mediaType};file=${fileId};base64,`;
}

export function fileIdIn(mark: string): string | undefined {
  return mark.length > 300 ? undefined : [...JSON.stringify(mark).matchAll(MEDIUM_MARK)][0]?.[2];
}
