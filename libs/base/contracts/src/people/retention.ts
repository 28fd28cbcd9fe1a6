import { z } from 'zod';

const daysFrom = (least: number): z.ZodNullable<z.ZodNumber> => z.number().min(least).max(36_500).nullable();
/** About a quarter of an hour, so that a caller has time to fetch what it asked for. */
const LEAST_DAYS_TO_FETCH = 0.01;

const scheduleSchema = z.strictObject({
  prompts_days: daysFrom(0),
  results_days: daysFrom(LEAST_DAYS_TO_FETCH),
  files_days: daysFrom(LEAST_DAYS_TO_FETCH),
  cache_days: daysFrom(0),
  deliveries_days: daysFrom(0),
  jobs_days: daysFrom(LEAST_DAYS_TO_FETCH).describe('The records of jobs and batches, with their attempts'),
  erase_on_delivery: z
    .boolean()
    .describe('Keep no prompt once its job has ended, and no result once it has been fetched'),
});
export type Retention = z.infer<typeof scheduleSchema>;

export const retentionSchema = scheduleSchema
  .partial()
  .meta({ id: 'Retention', description: 'Null keeps for ever. What is left out has its default' });

export const DEFAULT_RETENTION: Retention = {
  prompts_days: 30,
  results_days: 30,
  files_days: 30,
  cache_days: 30,
  deliveries_days: 30,
  jobs_days: 90,
  erase_on_delivery: false,
};

/** The parts of a job or a batch that can be erased, as bits. Removing the record removes the other two as well. */
export const PART = { prompt: 1, result: 2, content: 3, record: 4 } as const;

/** What a department has finished before this time is due. */
export interface Cutoff {
  department: string;
  before: Date;
}

export const MAX_LISTED_LEFT_BATCHES = 100;

export const erasureSchema = z
  .object({
    id: z.string().describe('The user'),
    object: z.literal('erasure'),
    requested_at: z.string(),
    finished_at: z.string().nullable(),
    left_at_upstream: z
      .array(z.object({ upstream_batch_id: z.string().nullable(), sent_at: z.string() }))
      .describe(
        `Up to ${MAX_LISTED_LEFT_BATCHES} batches of the economy lane that hold the user's content, and that Sluice could not delete at the upstream`,
      ),
  })
  .meta({ id: 'Erasure' });
export type ErasureView = z.infer<typeof erasureSchema>;

export const ERASED_MESSAGE = 'The message has been erased.';

/** What a user had made by a given time. */
export interface ErasureScope {
  user: string;
  /** If it is not all of their work, the departments in which they did it. */
  departments: string[] | undefined;
  until: Date;
}
