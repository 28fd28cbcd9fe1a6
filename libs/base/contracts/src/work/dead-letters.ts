import { z } from 'zod';
import { modelNameSchema } from '../models/inference.js';
import { jobSummarySchema } from './jobs.js';
import { pageQuerySchema } from '../basics/lists.js';
import { slugSchema } from '../basics/validation.js';

export const deadLetterFilterSchema = z.strictObject({
  cause: slugSchema.optional().describe("The error's code"),
  model: modelNameSchema.optional().describe('As the job names it'),
  department: slugSchema.optional(),
  ended_by: z.iso.datetime({ offset: true }).optional().describe('Leaves out those that have died since'),
});
export type DeadLetterFilter = z.infer<typeof deadLetterFilterSchema>;

export const deadLetterCountSchema = z
  .object({
    count: z.number(),
    ended_by: z.string().nullable().describe('In a filter, this selects no more than these'),
  })
  .meta({ id: 'DeadLetterCount' });
export type DeadLetterCount = z.infer<typeof deadLetterCountSchema>;

export const deadLetterQuerySchema = pageQuerySchema.extend(deadLetterFilterSchema.shape);
export type DeadLetterQuery = z.infer<typeof deadLetterQuerySchema>;

export const deadLetterSchema = jobSummarySchema
  .extend({ request: z.looseObject({}).nullable() })
  .meta({ id: 'DeadLetter' });

const otherModel = { model: modelNameSchema.optional().describe('Run it on this route or model instead') };

export const replaySchema = z.strictObject(otherModel).prefault({});
export type Replay = z.infer<typeof replaySchema>;

export const selectionSchema = z
  .strictObject({
    ids: z.array(slugSchema).max(1000).optional(),
    filter: deadLetterFilterSchema.optional().describe('An empty one selects all'),
  })
  .refine(({ ids, filter }) => ids ?? filter, 'Give ids or a filter');
export type Selection = z.infer<typeof selectionSchema>;

export const bulkReplaySchema = selectionSchema.safeExtend(otherModel);
export type BulkReplay = z.infer<typeof bulkReplaySchema>;

export const bulkOutcomeSchema = z.object({ count: z.number() }).meta({ id: 'BulkOutcome' });
export type BulkOutcome = z.infer<typeof bulkOutcomeSchema>;

export const replayOutcomeSchema = bulkOutcomeSchema
  .extend({
    left: z
      .array(z.object({ code: z.string(), message: z.string(), count: z.number() }))
      .describe('Those that cannot run stay on the list. Each reason has the message of its first job'),
  })
  .meta({ id: 'ReplayOutcome' });
export type ReplayOutcome = z.infer<typeof replayOutcomeSchema>;
