import { z } from 'zod';

const amount = z.number().min(0).default(0);

/** Zero turns a setting off. */
export const settingsSchema = z.strictObject({
  latencyMs: amount,
  /** This share of the calls, drawn at random, waits `slowLatencyMs` instead. */
  slowPercent: amount,
  slowLatencyMs: amount,
  chunkDelayMs: amount,
  /** How long a model thinks before its first word. Unlike `latencyMs`, the wait is filled with keep-alives. */
  thinkingMs: amount,
  keepAliveMs: z.number().min(0).default(5000),
  /** The length of every answer, short of the request's cap. Otherwise an answer is a sentence or two. */
  outputTokens: amount,
  requestsPerSecond: amount,
  maxConcurrent: amount,
  failurePercent: amount,
  /** How long /generation answers 404 after a call has ended. */
  generationDelayMs: amount,
  /** What the provider charges, as a multiple of the catalogue's price. */
  priceFactor: z.number().min(0).default(1),
  /** Added to each call's cost, as a fee that no catalogue lists. */
  unlistedFeeUsd: amount,
  /** Calls are billed the most that OpenRouter's documented rules allow, whatever was written. */
  billsMost: z.boolean().default(false),
  /** While false, a model's `/endpoints` answers 503. */
  listsOffers: z.boolean().default(true),
  /** While false, /models answers 503. */
  listsModels: z.boolean().default(true),
  /** While false, a tool is called only when a `call_tool` fault says so. */
  callsTools: z.boolean().default(true),
  /** The most that each of these keys may spend. */
  keyLimitsUsd: z.record(z.string(), z.number().min(0)).default({}),
  /** A budget for all keys together. It is only reported. */
  workspaceLimitUsd: amount,
  /** How long a batch takes. */
  batchMs: z.number().min(0).default(300),
  /** How long a new batch is not found, and a completed one has no results. */
  batchLagMs: z.number().min(0).default(200),
  /** While true, batches stay in progress. */
  holdsBatches: z.boolean().default(false),
  cancelsBatches: z.boolean().default(false),
  /** While false, a deletion gets a 503. */
  deletesBatches: z.boolean().default(true),
  maxBatchLines: z.number().min(1).default(5000),
  maxOpenBatches: z.number().min(0).default(16),
  /** The next cheapest provider then runs a batch at its own price, if it may. */
  batchProviderIsFull: z.boolean().default(false),
  /** A line that holds this text fails its whole batch. */
  poison: z.string().default(''),
  namesBadLines: z.boolean().default(false),
  rowsHaveUsage: z.boolean().default(true),
  /** While false, results come only with the batch itself. */
  pagesResults: z.boolean().default(true),
  /** How long a video takes, and how large it is. */
  videoMs: z.number().min(0).default(500),
  videoBytes: z.number().int().min(1).default(100_000),
  /** While true, videos stay in progress. */
  holdsVideos: z.boolean().default(false),
  /** The day on which each of these models is to be retired. */
  expirationDates: z.record(z.string(), z.iso.date()).default({}),
  retiredModels: z.array(z.string()).default([]),
});
export type SimulatorSettings = z.infer<typeof settingsSchema>;
