import { z } from 'zod';
import { pairsSchema, slugSchema } from '../basics/validation.js';

export const SERVICE_LIMITS = {
  /** Of a request as JSON, with its body. */
  requestBytes: 2 ** 20,
  /** Before and after decompression. */
  answerBytes: 2 * 2 ** 20,
  /** Of the path and the query together, once they are encoded. */
  targetLength: 8000,
  headers: 32,
  timeoutSeconds: { byDefault: 30, most: 300 },
  tries: 10,
  retryAfterSeconds: 600,
} as const;

export const serviceNameSchema = z
  .string()
  .regex(/^[A-Za-z0-9][\w-]{0,63}$/, "A service's name has 1 to 64 letters, digits, hyphens or underscores");

/** These describe the connection, or are the signature, the key and the trace. */
const SLUICE_SETS =
  /^(host|connection|upgrade|expect|keep-alive|te|trailer|http2-settings|content-(length|encoding)|(transfer|accept)-encoding|proxy(-.*)?|webhook-.*|idempotency-key|traceparent)$/;

/** Proxies and frameworks take these for another host, path, method or sender. */
const REDIRECTS =
  /forward|original|rewrite|override|redirect|^x-(envoy|middleware|real|http)-|(^|-)(host|url|uri|path|prefix|method|ip|destination|scheme)$|^via$/;

const headerNameSchema = z
  .string()
  .regex(/^[\w-]{1,100}$/, "Expected a header's name, such as x-api-key")
  .toLowerCase()
  .refine((name) => !SLUICE_SETS.test(name.replaceAll('_', '-')), 'Sluice sets this header itself');

export const serviceHeaderValueSchema = z
  .string()
  .regex(/^[\x20-\x7e]{0,4096}$/, 'Expected one line of up to 4,096 ASCII characters');

function headersSchema<Value extends z.ZodType>(
  name: z.ZodType<string, string>,
  value: Value,
): z.ZodType<Record<string, z.output<Value>>> {
  return pairsSchema(name, value, SERVICE_LIMITS.headers, `At most ${SERVICE_LIMITS.headers} headers are allowed`);
}

const ownHeaderNameSchema = headerNameSchema.refine(
  (name) => name !== 'content-type',
  'A step sets this header, with its body',
);

export function serviceHeadersSchema<Value extends z.ZodType>(
  value: Value,
): z.ZodType<Record<string, z.output<Value>>> {
  return headersSchema(ownHeaderNameSchema, value);
}

const stepHeaderNameSchema = headerNameSchema.refine(
  (name) => !REDIRECTS.test(name.replaceAll('_', '-')),
  'A step may not set a header that can take a request elsewhere, or hide where it came from',
);

const QUERY_VALUE = 'Expected a text, a number, true, false, or a list of those';
const scalarSchema = z.union([z.string(), z.number(), z.boolean(), z.null()]);

/** What an `http` step's template evaluates to. Null counts as absent, since an expression cannot leave a field out. */
export const httpRequestSchema = z.strictObject({
  service: serviceNameSchema,
  method: z
    .enum(['GET', 'POST', 'PUT', 'PATCH', 'DELETE'])
    .nullish()
    .describe('GET by default, or POST if there is a body'),
  path: z
    .string()
    .max(SERVICE_LIMITS.targetLength)
    .nullish()
    .describe("It starts with /, and follows the service's base URL"),
  query: pairsSchema(
    z.string(),
    z.union([scalarSchema, z.array(scalarSchema).max(1000)], QUERY_VALUE),
    100,
    'At most 100 parameters are allowed',
  ).nullish(),
  headers: headersSchema(
    stepHeaderNameSchema,
    z.union([serviceHeaderValueSchema, z.number(), z.boolean(), z.null()], 'Expected one line of ASCII'),
  ).nullish(),
  body: z
    .unknown()
    .optional()
    .describe('Any JSON. With another content-type among the headers, a text that is sent as it is'),
  accept_status: z
    .array(z.number().int().min(200).max(599))
    .max(50)
    .nullish()
    .describe('Statuses besides 2xx that count as an answer'),
});

export const serviceSecretSchema = z
  .string()
  .regex(
    /^(whsec_)?[A-Za-z0-9+/]{16,200}={0,2}$/,
    'Expected whsec_ and 16 to 200 characters of base64, such as those of "openssl rand -base64 32"',
  );

function isBare(text: string): boolean {
  const url = URL.parse(text);
  return !url || (!url.username && !url.password && !/[?#]/.test(text));
}

/** What the configuration file, the API and the settings file have in common. */
export const serviceFields = {
  base_url: z
    .url({ protocol: /^https?$/, normalize: true, error: 'Expected an http or https URL' })
    .max(2000)
    .refine(isBare, 'Must have no user name, password, query or fragment. A key belongs in headers'),
  departments: z.array(slugSchema).max(1000).nullish().describe('Those that may use it. Without this, all may'),
  timeout_seconds: z
    .number()
    .int()
    .min(1)
    .max(SERVICE_LIMITS.timeoutSeconds.most)
    .default(SERVICE_LIMITS.timeoutSeconds.byDefault)
    .describe('For one try, with the whole answer'),
};

export const serviceInputSchema = z.strictObject({
  ...serviceFields,
  secret: serviceSecretSchema
    .nullish()
    .describe('Signs each request. Without it the stored one stays, and null removes that'),
  headers: serviceHeadersSchema(serviceHeaderValueSchema.nullable())
    .optional()
    .describe('Sent with each request. Null keeps the stored value'),
  secret_env: z.never('Only the configuration file may name a variable. Give the secret itself in secret').optional(),
});
export type ServiceInput = z.infer<typeof serviceInputSchema>;

/** In a settings file, which has no secrets. */
export const serviceEntrySchema = z.strictObject({
  ...serviceFields,
  headers: z
    .array(ownHeaderNameSchema, 'Expected a list of names. Their values do not belong in this file')
    .max(SERVICE_LIMITS.headers)
    .default([]),
  secret: z.never('A secret does not belong in this file. Give it in the console, or through the API').optional(),
});

export const registeredServiceSchema = z
  .object({
    id: z.string(),
    object: z.literal('service'),
    source: z.enum(['api', 'config']),
    base_url: z.string(),
    departments: z.array(z.string()).nullable(),
    timeout_seconds: z.number(),
    has_secret: z.boolean(),
    headers: z.record(z.string(), z.null()).describe('Their values are never shown'),
    missing_headers: z.array(z.string()).describe('Those that a settings file has named, and that still need a value'),
    secrets_changed_at: z.string().nullable().describe('When the secret or the headers were last changed'),
  })
  .meta({ id: 'Service' });
export type ServiceView = z.infer<typeof registeredServiceSchema>;

export const usableServiceSchema = z
  .object({ id: z.string(), object: z.literal('service') })
  .meta({ id: 'UsableService' });
export type UsableService = z.infer<typeof usableServiceSchema>;
