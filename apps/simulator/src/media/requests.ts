import { z } from 'zod';

const base64 = z
  .string()
  .min(1)
  .refine((text) => !/[^A-Za-z\d+/=]/.test(text), 'Expected bare base64');
const address = z
  .string()
  .refine((url) => /^(https:|data:[\w/+.-]+;base64,.)/.test(url.slice(0, 200)), 'Expected an https or data URL');
const image = z.looseObject({ type: z.literal('image_url'), image_url: z.looseObject({ url: address }) });
const model = z.string();
const provider = z.looseObject({ max_price: z.never().optional() }).optional();

export const speechSchema = z.looseObject({
  model,
  provider,
  input: z.string().min(1),
  voice: z.string().optional(),
  response_format: z.enum(['mp3', 'pcm']).default('pcm'),
});

export const transcriptionSchema = z.looseObject({
  model,
  provider,
  input_audio: z.object({ data: base64, format: z.enum(['wav', 'mp3', 'flac', 'm4a', 'mp4', 'ogg', 'webm', 'aac']) }),
  temperature: z.number().optional(),
  response_format: z.enum(['json', 'verbose_json']).default('json'),
  timestamp_granularities: z.array(z.enum(['word', 'segment'])).optional(),
});

export const imageSchema = z.looseObject({
  model,
  provider,
  prompt: z.string().min(1),
  n: z.number().int().min(1).max(10).default(1),
  resolution: z.enum(['512', '1K', '2K', '4K']).default('1K'),
  size: z
    .string()
    .regex(/^(\d+x\d+|512|[124]K)$/)
    .optional(),
  quality: z.enum(['auto', 'low', 'medium', 'high']).optional(),
  input_references: z.array(image).default([]),
  stream: z.literal(false).optional(),
});

export const videoRequestSchema = z.looseObject({
  model,
  provider,
  prompt: z.string().default(''),
  duration: z.number().int().optional(),
  resolution: z.enum(['720p', '1080p']).optional(),
  size: z.enum(['1280x720', '720x1280', '1920x1080']).optional(),
  previous_job_id: z.string().optional(),
  generate_audio: z.boolean().default(true),
  frame_images: z.array(image.extend({ frame_type: z.enum(['first_frame', 'last_frame']) })).optional(),
});
