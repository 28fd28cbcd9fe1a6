import { readFileSync } from 'node:fs';
import {
  type Endpoint,
  messageOf,
  modelNameSchema,
  OPENROUTER,
  UsageError,
  usdPerMillionSchema,
} from '@sluice/contracts';
import { z } from 'zod';
import { type Environment, shownVariable } from './environment.js';

const FORMATS = {
  chat: '/v1/chat/completions',
  responses: '/v1/responses',
  messages: '/v1/messages',
  embeddings: '/v1/embeddings',
  rerank: '/v1/rerank',
} as const;
type Format = keyof typeof FORMATS;
const FORMAT_NAMES = Object.keys(FORMATS) as Format[];

/** These describe the connection or the body, so only Sluice can know them. */
const OWN_HEADERS =
  /^(host|connection|upgrade|expect|keep-alive|content-(length|type|encoding)|(transfer|accept)-encoding)$/;

const headerNameSchema = z
  .string()
  .regex(/^[\w-]{1,100}$/, "Expected a header's name, such as api-key")
  .toLowerCase()
  .refine((name) => !OWN_HEADERS.test(name), 'Sluice sets this header itself');

const headerValueSchema = z
  .string()
  .regex(/^[\x20-\x7e]{0,4096}$/, 'Expected one line of ASCII')
  .refine(
    (text) => !text.includes('${'),
    'Variables are not filled in here. For a key, use api_key_env and api_key_header',
  );

const modelSchema = z
  .strictObject({
    /** A model in OpenRouter's catalogue, whose figures count where none is given here. */
    price_like: modelNameSchema.optional(),
    prompt: usdPerMillionSchema.optional(),
    completion: usdPerMillionSchema.optional(),
    input_cache_read: usdPerMillionSchema.optional(),
    input_cache_write: usdPerMillionSchema.optional(),
    context_tokens: z.number().int().min(1).optional(),
    max_output_tokens: z.number().int().min(1).optional(),
  })
  .refine(
    (model) => (model.price_like ?? model.prompt) !== undefined,
    'A model needs a price in prompt, or price_like',
  );

export const upstreamSchema = z
  .strictObject({
    base_url: z.url({ protocol: /^https?$/ }),
    /** The name of the variable that holds the key, so that the file holds no secret. */
    api_key_env: z.string().optional(),
    api_key_file: z.string().optional(),
    api_key: z.never('A key does not belong in this file. Use api_key_env or api_key_file').optional(),
    api_key_header: headerNameSchema.default('authorization'),
    headers: z.record(headerNameSchema, headerValueSchema).default({}),
    formats: z.array(z.enum(FORMAT_NAMES)).min(1).default(FORMAT_NAMES),
    max_tokens_field: z.enum(['max_tokens', 'max_completion_tokens']).default('max_tokens'),
    /** Some servers refuse a field that they do not know. */
    send_user: z.boolean().default(false),
    models: z.record(modelNameSchema, modelSchema),
  })
  .refine((one) => !one.api_key_env || !one.api_key_file, 'Give api_key_env or api_key_file, not both')
  .refine(
    (one) => !Object.hasOwn(one.headers, one.api_key_header),
    "headers names the key's own header. Give the key in api_key_env or api_key_file",
  );
export type OtherUpstream = z.infer<typeof upstreamSchema> & { apiKey?: string };

export const upstreamNameSchema = z
  .string()
  .regex(/^[a-z0-9][a-z0-9-]{0,39}$/, 'Expected up to 40 small letters, digits and hyphens')
  .refine((name) => name !== OPENROUTER, 'This name is taken');

export function endpointsOf({ formats }: OtherUpstream): Endpoint[] {
  return formats.map((format) => FORMATS[format]);
}

export function readKeyFile(path: string): string {
  let key: string;
  try {
    key = readFileSync(path, 'utf8').trim();
  } catch (error) {
    throw new UsageError(`An upstream's api_key_file cannot be read: ${messageOf(error)}.`);
  }
  if (/^[\x21-\x7e]{1,16384}$/.test(key)) return key;
  throw new UsageError(`${path} must hold an upstream's key and nothing else: up to 16 kB of ASCII, with no spaces.`);
}

export function withKey(name: string, upstream: OtherUpstream, env: Environment): OtherUpstream {
  if (upstream.api_key_file !== undefined) return { ...upstream, apiKey: readKeyFile(upstream.api_key_file) };
  if (upstream.api_key_env === undefined) return upstream;
  const apiKey = env.token(upstream.api_key_env);
  if (apiKey === undefined) {
    const variable = shownVariable(upstream.api_key_env);
    throw new UsageError(
      `upstreams.${name}.api_key_env must name a variable that holds the key. ${variable} is not set.`,
    );
  }
  return { ...upstream, apiKey };
}
