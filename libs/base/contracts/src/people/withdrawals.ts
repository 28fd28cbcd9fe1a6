import { z } from 'zod';
import { slugSchema } from '../basics/validation.js';

const at = z.iso.datetime();

/** A change that a restore of Postgres must not undo. Each is also written to the log. */
export const withdrawalSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.enum(['key_revoked', 'key_rotated']), at, key_id: slugSchema }),
  z.object({
    kind: z.enum(['user_disabled', 'user_enabled', 'user_archived']),
    at,
    user: slugSchema,
    by: z.enum(['no_role', 'directory']).optional(),
  }),
  z.object({ kind: z.literal('user_erased'), at, user: slugSchema, departments: z.array(slugSchema).max(1000) }),
  z.object({ kind: z.literal('end_user_erased'), at, department: slugSchema, hash: z.hex().length(64) }),
]);
export type Withdrawal = z.infer<typeof withdrawalSchema>;

export const withdrawalListSchema = z.strictObject({ withdrawals: z.array(withdrawalSchema).max(100) });

export const repeatedSchema = z.object({ repeated: z.number().describe('The others were in force already') });
