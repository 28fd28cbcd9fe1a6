import { z } from 'zod';
import { usdInputSchema, usdSchema } from '../basics/money.js';
import { labelSchema } from '../basics/validation.js';

export const loginRequestSchema = z.strictObject({
  name: labelSchema(100).describe("The computer's"),
  manages: z.boolean().default(false),
  limit_usd: usdInputSchema.optional().describe('For each day'),
});
export type LoginRequest = z.infer<typeof loginRequestSchema>;

export const newLoginSchema = z.object({
  code: z.string(),
  url: z.string().describe('Where a person approves it'),
  secret: z.string().describe('Once approved, it is exchanged for tokens'),
  expires_at: z.string(),
});
export type NewLogin = z.infer<typeof newLoginSchema>;

export const pendingLoginSchema = z
  .object({
    code: z.string(),
    name: z.string(),
    manages: z.boolean(),
    limit_usd: usdSchema.nullable(),
    address: z.string().describe('From which it was asked for'),
  })
  .meta({ id: 'PendingLogin' });
export type PendingLoginView = z.infer<typeof pendingLoginSchema>;

export const loginSecretSchema = z.strictObject({
  secret: z.string().max(200),
  manages: z.boolean().default(false).describe('The token is for the admin API too'),
});
export type LoginSecret = z.infer<typeof loginSecretSchema>;

export const loginTokenSchema = z.object({
  token: z.string(),
  expires_at: z.string(),
  user: z.string(),
  key_id: z.string(),
});
export type LoginToken = z.infer<typeof loginTokenSchema>;
