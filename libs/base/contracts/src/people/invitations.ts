import { z } from 'zod';
import { MAX_SHEET_ROWS } from '../work/sheets.js';
import { usdInputSchema } from '../basics/money.js';
import { labelSchema } from '../basics/validation.js';
import { PERIODS } from '../money/budgets.js';
import { ROLES } from './access.js';

export const MAX_INVITED = 500;
export const MIN_PASSWORD_LENGTH = 12;

export const invitationSchema = z
  .object({
    url: z.string().describe('Whoever opens it sets the password. It works once, and replaces any earlier link'),
    expires_at: z.string(),
    mailed: z.boolean().describe('It has been put in the outbox'),
  })
  .meta({ id: 'Invitation' });
export type InvitationView = z.infer<typeof invitationSchema>;

export const invitationTokenSchema = z.strictObject({
  token: z.string().max(100).describe('What follows # in the link'),
});
export type InvitationToken = z.infer<typeof invitationTokenSchema>;

export const acceptanceSchema = invitationTokenSchema.extend({
  password: z.string().trim().min(MIN_PASSWORD_LENGTH, `Use at least ${MIN_PASSWORD_LENGTH} characters`).max(200),
});
export type Acceptance = z.infer<typeof acceptanceSchema>;

export const inviteeSchema = z.object({ user: z.string() });

export const onboardingInputSchema = z.strictObject({
  people: z
    .string()
    .min(1)
    .max(200_000)
    .describe(
      `Up to ${MAX_INVITED} addresses, as people paste them: "Name <address>", rows of a sheet, or with commas between`,
    ),
  department: labelSchema(100).describe('Its id or its name. It is made if it does not exist'),
  role: z.enum(ROLES).default('member'),
  limit_usd: usdInputSchema
    .optional()
    .describe("Each person's own limit. Without it, the department's default applies"),
  period: z.enum(PERIODS).default('month'),
  dry_run: z.boolean().default(false).describe('Only say what would happen'),
});
export type OnboardingInput = z.infer<typeof onboardingInputSchema>;

const newcomerSchema = z.object({
  user: z.string(),
  name: z.string().nullable(),
  status: z.enum(['new', 'exists', 'repeated', 'invalid']).describe('Only the new are changed'),
  invitation: invitationSchema.nullable(),
});
export type NewcomerView = z.infer<typeof newcomerSchema>;

export const onboardingSchema = z
  .object({ department: z.string(), is_new_department: z.boolean(), data: z.array(newcomerSchema) })
  .meta({ id: 'Onboarding' });
export type OnboardingView = z.infer<typeof onboardingSchema>;

export const addressListSchema = z.object({
  people: z.string().describe('One person on each line'),
  header_line: z.number().describe('The row whose titles said which columns hold names'),
});
export type AddressListView = z.infer<typeof addressListSchema>;

export const addressSheetQuerySchema = z.object({
  header_line: z.coerce.number().int().min(1).max(MAX_SHEET_ROWS).optional().describe('By default, it is found'),
});
export type AddressSheetQuery = z.infer<typeof addressSheetQuerySchema>;
