import { z } from 'zod';
import { labelSchema } from '../basics/validation.js';
import { POOLS } from './jobs.js';

export const LIMIT_SCOPES = ['upstream', 'model', 'department', 'user', 'key'] as const;

export const limitAddressSchema = z.object({
  scope: z.enum(LIMIT_SCOPES),
  subject: labelSchema(200).describe("Write a model's slash as %2F"),
});
export type LimitAddress = z.infer<typeof limitAddressSchema>;

const amountSchema = z.number().int().min(1).max(1e10).optional();

const limitsShape = {
  requests_per_minute: amountSchema,
  burst_requests: amountSchema.describe('How many may start at once after a lull'),
  tokens_per_minute: amountSchema,
  max_concurrent: amountSchema,
};

export const limitsSchema = z
  .strictObject(limitsShape)
  .refine(
    (limits) => limits.requests_per_minute ?? limits.tokens_per_minute ?? limits.max_concurrent,
    'Set requests_per_minute, tokens_per_minute or max_concurrent',
  )
  .meta({ id: 'Limits', example: { requests_per_minute: 600 } });
export type Limits = z.infer<typeof limitsSchema>;

export const rateLimitSchema = z
  .object({
    id: z.string(),
    object: z.literal('rate_limit'),
    ...limitAddressSchema.shape,
    ...limitsShape,
    learned_requests_per_minute: z.number().nullable().describe("A model's pace while its upstream answers 429"),
    has_waiting_jobs: z.boolean(),
  })
  .meta({ id: 'RateLimit' });
export type RateLimitView = z.infer<typeof rateLimitSchema>;

export const outageSchema = z
  .object({
    id: z.string().describe('upstream/…, account/… or model/…'),
    object: z.literal('outage'),
    code: z.string(),
    message: z.string(),
    since: z.string(),
    next_probe_at: z.string(),
  })
  .meta({ id: 'Outage' });
export type OutageView = z.infer<typeof outageSchema>;

export const poolSchema = z.enum(POOLS);

export const queueSchema = z
  .object({
    id: poolSchema,
    object: z.literal('queue'),
    paused: z.boolean(),
    running: z.number(),
    ready: z.number().describe("Could start now, batches' unfed lines included"),
    scheduled: z.number().describe('Waiting for a time: run_at, or a retry'),
    throttled: z.number().describe('Waiting at a rate limit, for an identical request, or for an outage to end'),
    waiting_for_budget: z.number(),
    away: z.number().describe("With the upstream's batch service, or being gathered for it"),
    halted: z.number().describe('In a paused pool or batch'),
    oldest_ready_seconds: z.number(),
  })
  .meta({ id: 'Queue' });
export type QueueView = z.infer<typeof queueSchema>;

export const statusSchema = z
  .object({
    object: z.literal('status'),
    workers: z.array(
      z.object({
        id: z.string(),
        host: z.string(),
        pools: z.array(z.string()),
        concurrency: z.number(),
        calls: z.number(),
      }),
    ),
    dead_letters: z.number().describe('This and the next three are counted up to 10,000'),
    unconfirmed_charges: z.number(),
    recent_overruns: z.number().describe('In the last seven days'),
    failing_deliveries: z.number(),
    failing_mail: z.number().describe('Mails that the server has not taken, in the last seven days'),
    routes_with_retired_models: z.array(z.string()),
  })
  .meta({ id: 'Status' });
export type StatusView = z.infer<typeof statusSchema>;
