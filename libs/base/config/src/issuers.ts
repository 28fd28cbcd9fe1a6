import { ROLES, slugSchema } from '@sluice/contracts';
import { z } from 'zod';

/** Only there can nobody come between Sluice and an issuer that has no TLS. */
export function isLoopback(url: string): boolean {
  return /^(127\.0\.0\.1|localhost|\[::1\])$/.test(URL.parse(url)?.hostname ?? '');
}

const grantSchema = z
  .strictObject({ role: z.enum(ROLES), department: slugSchema.optional() })
  .refine(
    ({ role, department }) => department ?? ['admin', 'finance'].includes(role),
    'A manager or member needs a department',
  );

export const oidcSchema = z.strictObject({
  issuer: z.url({ protocol: /^https?$/ }),
  client_id: z.string(),
  scope: z.string().optional(),
  user_claim: z.string().default('email'),
  groups_claim: z.union([z.string().transform((one) => [one]), z.array(z.string()).min(1)]).default(['groups']),
  allow_passwords: z.boolean().default(true),
  keys_need_sign_in_days: z.number().int().min(1).max(3650).optional(),
  groups: z.record(z.string(), grantSchema),
});
export type OidcSettings = z.infer<typeof oidcSchema> & { clientSecret?: string };

export const trustRuleSchema = z.strictObject({
  issuer: z.url({ protocol: /^https?$/ }).refine((url) => url.startsWith('https') || isLoopback(url), 'Must use https'),
  audience: z.string().min(1).max(500),
  subject: z
    .string()
    .max(500)
    .regex(
      /^[^*]+\*?$/,
      'Expected a subject, or its beginning followed by *. A * alone would trust all whom the issuer knows',
    ),
  user: slugSchema,
  manages: z.boolean().default(false),
});
export type TrustRule = z.infer<typeof trustRuleSchema>;
