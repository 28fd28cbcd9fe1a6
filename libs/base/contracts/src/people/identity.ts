import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { instantSchema, labelSchema, overlapSecondsSchema, slugSchema, warningsSchema } from '../basics/validation.js';
import { tagsSchema } from '../money/tags.js';
import { laneSchema } from '../work/economy.js';
import { ROLES } from './access.js';
import { retentionSchema } from './retention.js';

/** Who a job belongs to, and so whose budgets pay for it. */
export interface Caller {
  department: string;
  user: string;
  keyId: string;
}

/** A batch's line also counts towards its batch, which is how a batch knows its cost and keeps to its cap. */
export interface Payer extends Caller {
  groupId?: string | null;
  /** JSON text. Each tag is an account too. */
  tags?: string | null;
}

const nameSchema = labelSchema(200).nullish();

const allowedModelsSchema = z
  .array(labelSchema(200))
  .min(1)
  .max(200)
  .nullish()
  .describe('Routes and model ids, which may end in *. Null allows all');

/** A field that is left out stays as it is. */
export const departmentInputSchema = z
  .strictObject({
    name: nameSchema,
    weight: z.number().int().min(1).max(1000).optional().describe('Its share of a busy pool, against the others'),
    allowed_models: allowedModelsSchema,
    max_backlog_jobs: z.number().int().min(1).max(10_000_000).nullish().describe('Null for the default'),
    retention: retentionSchema.optional(),
    lane: laneSchema.optional().describe('For jobs and batches, unless they or their route name one'),
    managers_read_content: z.boolean().optional().describe("Whether its managers may read others' prompts and answers"),
    labels: tagsSchema.nullish().describe('For statements, such as cost_centre. They replace those that it had'),
    archived: z.boolean().optional().describe('Takes it off the list. All its users must be archived or moved first'),
  })
  .prefault({});
export type DepartmentInput = z.infer<typeof departmentInputSchema>;

export const userInputSchema = z.strictObject({
  department: slugSchema,
  name: nameSchema,
  disabled: z.boolean().optional().describe("Stops the user's keys and sessions"),
  role: z.enum(ROLES).optional().describe('For signing in with a password. Only an admin can change it'),
  archived: z
    .boolean()
    .optional()
    .describe('Disables the user, revokes their keys and ends their work. Only an admin can do it'),
  forget_sign_on: z.boolean().optional().describe('Lets another account at the identity provider sign in as this user'),
});
export type UserInput = z.infer<typeof userInputSchema>;

export const keyChangeSchema = z.strictObject({
  name: nameSchema,
  allowed_models: allowedModelsSchema,
  expires_at: instantSchema.nullish(),
  tags: tagsSchema.nullish().describe('For all its calls. A caller cannot change them'),
});
export type KeyChange = z.infer<typeof keyChangeSchema>;

export const keyInputSchema = keyChangeSchema.extend({
  user: slugSchema,
  manages: z.boolean().optional().describe("It also carries its user's present role on the admin API"),
});
export type KeyInput = z.infer<typeof keyInputSchema>;

export const keyRotationSchema = z
  .strictObject({
    overlap_seconds: overlapSecondsSchema.default(0).describe('For how long the old secret works too'),
  })
  .prefault({});
export type KeyRotation = z.infer<typeof keyRotationSchema>;

const searchSchema = labelSchema(200).optional().describe('Part of an id or a name, in any case');

export const departmentQuerySchema = pageQuerySchema.extend({
  search: searchSchema,
  archived: z.enum(['true', 'false']).optional().describe('Lists the archived ones instead'),
});
export type DepartmentQuery = z.infer<typeof departmentQuerySchema>;

export const userQuerySchema = departmentQuerySchema.extend({ department: slugSchema.optional() });
export type UserQuery = z.infer<typeof userQuerySchema>;

export const keyQuerySchema = pageQuerySchema.extend({ user: slugSchema.optional(), search: searchSchema });
export type KeyQuery = z.infer<typeof keyQuerySchema>;

/** What a key is called wherever people see it. */
export function keyLabel({ name, hint }: { name: string | null; hint: string }): string {
  return `${name ?? 'Key'} …${hint}`;
}

export function isMailAddress(text: string): boolean {
  return /^[^@]+@[^@.]+(\.[^@.]+)+$/.test(text);
}

/** Two spellings of one mail address are one person. Other ids keep their case. */
export function isSamePerson(a: string, b: string): boolean {
  return a === b || (a.includes('@') && a.toLowerCase() === b.toLowerCase());
}

const recordSchema = z.object({ id: z.string(), name: z.string().nullable(), created_at: z.string() });

export const departmentSchema = recordSchema
  .extend({
    object: z.literal('department'),
    weight: z.number(),
    allowed_models: z.array(z.string()).nullable(),
    max_backlog_jobs: z.number().nullable(),
    retention: retentionSchema,
    lane: laneSchema,
    managers_read_content: z.boolean(),
    labels: z.record(z.string(), z.string()),
    archived: z.boolean(),
    warnings: warningsSchema,
  })
  .meta({ id: 'Department' });
export type DepartmentView = z.infer<typeof departmentSchema>;

export const userSchema = recordSchema
  .extend({
    object: z.literal('user'),
    department: z.string(),
    status: z
      .enum(['active', 'invited', 'invitation_expired', 'disabled', 'archived'])
      .describe('The keys of someone who is invited work, even once the link has expired'),
    disabled: z.boolean(),
    disabled_by: z
      .string()
      .nullable()
      .describe('A role, `no_role` if their groups give them none, or `directory` for SCIM'),
    archived: z.boolean(),
    role: z.enum(ROLES),
    single_sign_on_role: z.enum(ROLES).nullable().describe('What their groups last gave them'),
    has_password: z.boolean(),
  })
  .meta({ id: 'User' });
export type UserView = z.infer<typeof userSchema>;

export const keySchema = recordSchema
  .extend({
    object: z.literal('key'),
    user: z.string(),
    status: z
      .enum(['active', 'revoked', 'expired', 'user_disabled', 'needs_sign_in'])
      .describe('Only an active key works'),
    kind: z
      .enum(['secret', 'trust', 'login'])
      .describe('`trust` stands for a trust rule, and `login` for a `sluice login`'),
    manages: z.boolean(),
    hint: z.string().describe("The key's last four characters"),
    allowed_models: z.array(z.string()).nullable(),
    expires_at: z.string().nullable().describe('Its own, or the end of its greatest life if that is sooner'),
    revoked_at: z.string().nullable(),
    last_used_at: z.string().nullable().describe('To the minute'),
    warnings: warningsSchema,
    tags: z.record(z.string(), z.string()),
  })
  .meta({ id: 'Key' });
export type KeyView = z.infer<typeof keySchema>;

export const newKeySchema = keySchema.extend({ key: z.string().describe('Shown only once') }).meta({ id: 'NewKey' });
export type NewKeyView = z.infer<typeof newKeySchema>;
