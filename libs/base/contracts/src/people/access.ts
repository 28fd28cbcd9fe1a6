import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { labelSchema } from '../basics/validation.js';

/** From the most powerful down. */
export const ROLES = ['admin', 'finance', 'manager', 'member'] as const;
export type Role = (typeof ROLES)[number];

export function outranks(role: Role, other: Role): boolean {
  return ROLES.indexOf(role) < ROLES.indexOf(other);
}

export const signInSchema = z.strictObject({ key: z.string().trim().min(1).max(500) });
export type SignIn = z.infer<typeof signInSchema>;

export const passwordSignInSchema = z.strictObject({
  user: labelSchema(100).trim(),
  password: z.string().trim().min(1).max(200),
});
export type PasswordSignIn = z.infer<typeof passwordSignInSchema>;

export const signInOptionsSchema = z.object({
  oidc: z.boolean(),
  passwords: z.boolean().describe('Someone has a password, and may use it'),
});
export type SignInOptions = z.infer<typeof signInOptionsSchema>;

export const sessionSchema = z
  .object({
    name: z.string(),
    role: z.enum(ROLES),
    user: z.string().nullable(),
    departments: z.array(z.string()),
    csrf_token: z.string().nullable(),
    simulated: z.boolean(),
    managers_read_content: z
      .boolean()
      .describe("Whether the managers of the person's department may read their prompts"),
    allows_passwords: z.boolean(),
    sends_mail: z.boolean(),
    public_url: z.string().nullable(),
    time_zone: z.string(),
    today: z.string().describe("In the organisation's time zone"),
  })
  .meta({ id: 'Session' });
export type SessionView = z.infer<typeof sessionSchema>;

export const auditQuerySchema = pageQuerySchema.extend({
  search: labelSchema(200).optional().describe("Part of a person's address or name, or of a thing's name"),
});
export type AuditQuery = z.infer<typeof auditQuerySchema>;

export const auditEntrySchema = z
  .object({
    id: z.string(),
    object: z.literal('audit_entry'),
    at: z.string(),
    summary: z.string().describe('A sentence that says who did what, and how that ended'),
    changes: z
      .array(z.object({ field: z.string(), before: z.string().nullable(), after: z.string().nullable() }))
      .describe('The first 50, in words'),
    actor: z.string(),
    role: z.string(),
    key_id: z.string().nullable().describe('The managing key that was used'),
    outcome: z.enum(['succeeded', 'refused', 'failed', 'unknown']),
    error_code: z.string().nullable(),
    address: z.string(),
    action: z.string(),
    target: z.string(),
    input: z.unknown(),
    before: z.unknown(),
    after: z.unknown(),
  })
  .meta({ id: 'AuditEntry' });
export type AuditEntryView = z.infer<typeof auditEntrySchema>;

export const setupSchema = z
  .object({
    upstream_key: z.boolean().describe('A real upstream can be called'),
    budget: z.boolean().describe('The organisation has a hard limit'),
    people: z.boolean().describe('Someone has been invited, or has signed in'),
    first_call: z.boolean(),
  })
  .meta({ id: 'Setup' });
export type SetupView = z.infer<typeof setupSchema>;
