import { readFileSync } from 'node:fs';
import {
  alertPercentsSchema,
  messageOf,
  modelNameSchema,
  pathOf,
  retentionSchema,
  routeDefinitionSchema,
  serviceNameSchema,
  templateNameSchema,
  UsageError,
  usdInputSchema,
  workflowDefinitionSchema,
} from '@sluice/contracts';
import { parse } from 'yaml';
import { z } from 'zod';
import { upstreamNameSchema, upstreamSchema } from './other-upstreams.js';
import { oidcSchema, trustRuleSchema } from './issuers.js';
import { configuredServiceSchema } from './services.js';

function tokens(byDefault: number): z.ZodDefault<z.ZodNumber> {
  return z.number().int().min(0).max(10_000_000).default(byDefault);
}

function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

/** The allowances for what a request's own bytes do not show. docs/reference/holds.md gives the reason for each. */
const pricingSchema = z.strictObject({
  headroom: z.number().min(1).max(100).default(1.25),
  priority_tier_factor: z.number().min(1).max(100).default(2.5),
  default_max_tokens: z.number().int().min(1).max(1_000_000).default(16_384),
  hidden_tokens: tokens(750),
  image_tokens: tokens(50_000),
  audio_tokens: tokens(60_000),
  video_tokens: tokens(300_000),
  file_tokens: tokens(200_000),
  file_fee_usd: usdInputSchema.prefault('0.20'),
  page_tokens: tokens(5000),
  page_fee_usd: usdInputSchema.prefault('0.002'),
  search_tokens: tokens(20_000),
  search_fee_usd: usdInputSchema.prefault('0.015'),
  rerank_unit_fee_usd: usdInputSchema.prefault('0.0025'),
  server_tool_uses: z.number().int().min(1).max(30).default(3),
  server_tool_spend_usd: usdInputSchema.prefault('0.50'),
  uncapped_reasoning_tokens: tokens(128_000),
  image_output_tokens: tokens(8000),
  audio_tokens_per_second: tokens(50),
  speech_seconds: z.number().int().min(1).max(86_400).default(120),
  audio_hour_usd: usdInputSchema.prefault('10'),
  stopped_stream_tokens: tokens(1000),
  model_fees_usd: z.record(z.string(), usdInputSchema).prefault({}),
  advisor_fee_usd: usdInputSchema.prefault('0.50'),
  server_tool_fees_usd: z.record(z.string(), usdInputSchema).prefault({}),
});
export type PricingSettings = z.infer<typeof pricingSchema>;

const configFileSchema = z.strictObject({
  oidc: oidcSchema.optional(),
  trust: z.array(trustRuleSchema).max(1000).default([]),
  routes: z.record(modelNameSchema, routeDefinitionSchema).default({}),
  workflows: z.record(templateNameSchema, workflowDefinitionSchema).default({}),
  services: z.record(serviceNameSchema, configuredServiceSchema).default({}),
  upstreams: z.record(upstreamNameSchema, upstreamSchema).default({}),
  time_zone: z.string().refine(isTimeZone, 'Expected a time zone such as Europe/Berlin').default('UTC'),
  budget_alert_percents: alertPercentsSchema.default([50, 80, 100]),
  pricing: pricingSchema.prefault({}),
  retention: retentionSchema.default({}),
});
export type ConfigFile = z.infer<typeof configFileSchema>;

export function readConfigFile(path: string | undefined): ConfigFile {
  const parsed = configFileSchema.safeParse(path === undefined ? {} : (readYaml(path) ?? {}));
  if (parsed.success) return parsed.data;
  const [issue = { message: 'Invalid input' }] = parsed.error.issues;
  // Of a name in a map, the outer issue says only that it is invalid.
  const { message } = ('issues' in issue ? issue.issues[0] : undefined) ?? issue;
  throw new UsageError(`${path ?? ''} has a bad setting at ${pathOf(issue) || 'its top level'}: ${message}.`);
}

function readYaml(path: string): unknown {
  try {
    return parse(readFileSync(path, 'utf8'));
  } catch (error) {
    const [reason = ''] = messageOf(error).split('\n');
    throw new UsageError(`SLUICE_CONFIG names ${path}, which cannot be read: ${reason.replace(/:$/, '')}.`);
  }
}
