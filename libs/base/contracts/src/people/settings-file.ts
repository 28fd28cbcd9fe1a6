import { z } from 'zod';

export const settingsFileSchema = z
  .looseObject({})
  .describe('Sections such as departments, each with its entries by id');

export const applicationSchema = z.strictObject({
  settings: settingsFileSchema,
  prune: z.boolean().default(false).describe('Removes what a section of the file leaves out'),
});
export type Application = z.infer<typeof applicationSchema>;

export const planSchema = z
  .object({
    object: z.literal('plan'),
    changes: z.array(
      z.object({
        action: z.enum(['create', 'change', 'remove']),
        section: z.string(),
        id: z.string(),
        before: z.looseObject({}).optional(),
        after: z.looseObject({}).optional(),
      }),
    ),
    kept: z.array(z.string()).describe('What prune would remove'),
    warnings: z.array(z.string()),
  })
  .meta({ id: 'Plan' });
export type PlanView = z.infer<typeof planSchema>;
